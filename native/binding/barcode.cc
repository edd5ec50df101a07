#include <limits>

#include "barcode/picture.h"
#include "binding/exports.h"

namespace tristim {
namespace {

Value draw(const Args& args) {
  drawBarcode(args.image("samples"), args.integer("rows", 1, std::numeric_limits<int>::max()), args.outputImage("out"));
  return {};
}

Value gray(const Args& args) {
  barcodeGray(args.image("image"), args.outputImage("out"));
  return {};
}

const Export drawBarcodeJob{Export::kJob, "drawBarcode", draw};
const Export barcodeGrayJob{Export::kJob, "barcodeGray", gray};

}  // namespace
}  // namespace tristim
