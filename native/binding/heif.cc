#include "io/heif.h"

#include "binding/exports.h"

namespace tristim {
namespace {

Value readHeifMetadata(const Args& args) {
  Source source = args.has("path") ? Source(args.text("path")) : Source(args.array<const uint8_t>("bytes"));
  const HeifFile file(source);
  return Value::record({{"exifItem", Value::typedArray(file.exifItem())},
                        {"xmp", Value::typedArray(file.xmp())},
                        {"pictureCount", file.pictureCount()}});
}

Value describeLibheif(const Args& /*args*/) {
  const heif::Functions& library = heif::library();
  return Value::record({{"version", library.version()},
                        {"readsHeic", library.hasDecoder(heif::kHevc) != 0},
                        {"readsAvif", library.hasDecoder(heif::kAv1) != 0}});
}

const Export heifExports[] = {
    {Export::kJob, "readHeifMetadata", readHeifMetadata},
    {Export::kJob, "describeLibheif", describeLibheif},
};

}  // namespace
}  // namespace tristim
