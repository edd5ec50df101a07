#include "io/icc_writer.h"

#include <lcms2.h>

#include <algorithm>
#include <memory>
#include <new>

#include "core/error.h"

namespace tristim {
namespace {

template <class Object, class Free>
std::unique_ptr<Object, Free> own(Object* object, Free free) {
  require(object != nullptr, "the colour space cannot be written as an ICC profile");
  return {object, free};
}

}  // namespace

Bytes writeIccProfile(const RgbSpace& space) {
  // Little CMS numbers the types from 1.
  const auto curve = own(cmsBuildParametricToneCurve(nullptr, 4, space.curve.data()), cmsFreeToneCurve);
  cmsToneCurve* const curves[] = {curve.get(), curve.get(), curve.get()};
  const auto at = [&](size_t i) { return cmsCIExyY{space.primaries[2 * i], space.primaries[2 * i + 1], 1}; };
  const cmsCIExyYTRIPLE primaries{at(0), at(1), at(2)};
  const cmsCIExyY white = at(3);
  const auto profile = own(
      space.isGray ? cmsCreateGrayProfile(cmsD50_xyY(), curve.get()) : cmsCreateRGBProfile(&white, &primaries, curves),
      cmsCloseProfile);

  const auto name = own(cmsMLUalloc(nullptr, 1), cmsMLUfree);
  cmsUInt32Number length = 0;
  if (!cmsMLUsetASCII(name.get(), "en", "US", space.name.c_str()) ||
      !cmsWriteTag(profile.get(), cmsSigProfileDescriptionTag, name.get()) ||
      !cmsSaveProfileToMem(profile.get(), nullptr, &length)) {
    throw std::bad_alloc();
  }
  Bytes bytes(length);
  if (!cmsSaveProfileToMem(profile.get(), bytes.data(), &length)) throw std::bad_alloc();

  // Little CMS puts the current time in the header. A fixed date, 1 January 2026, keeps the bytes reproducible.
  constexpr size_t kDateOffset = 24;
  constexpr std::array<uint8_t, 12> kDate{2026 >> 8, 2026 & 0xff, 0, 1, 0, 1};
  std::copy(kDate.begin(), kDate.end(), bytes.begin() + kDateOffset);
  return bytes;
}

}  // namespace tristim
