// Writes a flat colour as Y, RY and BY, which no command-line tool here offers.
#include <ImfRgbaFile.h>

#include <vector>

int main(int, char** argv) {
  const std::vector<Imf::Rgba> row(16, Imf::Rgba(0.5F, 0.25F, 0.125F));
  Imf::RgbaOutputFile file(argv[1], 16, 8, Imf::WRITE_YC);
  file.setFrameBuffer(row.data(), 1, 0);
  file.writePixels(8);
}
