#include "io/exr_stream.h"

#include <ImfAttribute.h>
#include <ImfHeader.h>
#include <ImfMultiPartInputFile.h>
#include <ImfVersion.h>
#include <ImfXdr.h>

#include <algorithm>
#include <cstring>

#include "io/bands.h"

namespace tristim {
namespace {

int readNumber(ExrStream& stream) {
  int value = 0;
  Imf::Xdr::read<Imf::StreamIO>(stream, value);
  return value;
}

std::string readName(ExrStream& stream) {
  char text[Imf::Name::SIZE + 1] = {};
  Imf::Xdr::read<Imf::StreamIO>(stream, Imf::Name::MAX_LENGTH, text);
  return text;
}

// Parses the attributes exactly as OpenEXR does, so that it checks the sizes that OpenEXR will see.
Bytes readAttributes(ExrStream& stream, Source& source, int version) {
  Bytes attributes;
  for (uint64_t start = stream.tellg(); !readName(stream).empty(); start = stream.tellg()) {
    const std::string type = readName(stream);
    const int size = readNumber(stream);
    const uint64_t value = stream.tellg();
    if (size < 0 || value + size > source.size()) throwTruncated();
    if (Imf::Attribute::knownType(type.c_str())) {
      std::unique_ptr<Imf::Attribute>(Imf::Attribute::newAttribute(type.c_str()))->readValueFrom(stream, size, version);
    } else {
      stream.seekg(value + size);
    }
    append(attributes, source.slice(start, value - sizeof(int32_t) - start));
    // OpenEXR ignores a wrong size if the type implies the right one, so this stores the size that was really read.
    appendNumber<uint32_t>(attributes, stream.tellg() - value);
    append(attributes, source.slice(value, stream.tellg() - value));
  }
  return attributes;
}

}  // namespace

bool ExrStream::read(char* to, int count) {
  if (count < 0 || cursor_.read(to, count) < static_cast<size_t>(count)) throw Iex::InputExc("Early end of file.");
  return cursor_.position < cursor_.source->size();
}

void ExrMemoryStream::write(const char* from, int count) {
  bytes.resize(std::max<size_t>(bytes.size(), position + count));
  std::memcpy(bytes.data() + position, from, count);
  position += count;
}

ExrOpening readExrOpening(Source& source) {
  Imf::staticInitialize();
  ExrOpening opening;
  ExrStream stream(source);
  stream.guarded([&] {
    stream.seekg(4);
    opening.version = readNumber(stream);
    do {
      Bytes header = readAttributes(stream, source, opening.version);
      if (header.empty()) break;
      opening.headers.push_back(std::move(header));
    } while (Imf::isMultiPart(opening.version));
  });
  opening.end = stream.tellg();
  return opening;
}

ExrFile::ExrFile(Source& source) : stream(source) {
  stream.guarded([&] {
#if OPENEXR_VERSION_MAJOR > 3 || OPENEXR_VERSION_MINOR >= 3
    // By default these versions print each error as well as throwing it.
    Imf::ContextInitializer context;
    context.setInputStream(&stream).setErrorHandler([](exr_const_context_t, exr_result_t, const char*) {});
    file = std::make_unique<Imf::MultiPartInputFile>("", context, 0);
#else
    file = std::make_unique<Imf::MultiPartInputFile>(stream, 0);
#endif
    stream.forgetReadingAhead();
  });
}

ExrFile::~ExrFile() = default;

}  // namespace tristim
