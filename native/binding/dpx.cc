#include "io/dpx.h"

#include "binding/exports.h"

namespace tristim {
namespace {

Value writeDpx(const Args& args) {
  encodeDpx(args.image("image"), args.array<const uint8_t>("header"), args.array<uint8_t>("file"));
  return {};
}

const Export dpxExports[] = {
    {Export::kJob, "encodeDpx", writeDpx},
};

}  // namespace
}  // namespace tristim
