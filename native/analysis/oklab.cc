#include "analysis/oklab.h"

namespace tristim {
namespace {

using Matrix = std::array<Color, 3>;

// The matrices are from Ottosson, "A perceptual color space for image processing", 2020.
constexpr Matrix kToLms{{{0.4122214708, 0.5363325363, 0.0514459929},
                         {0.2119034982, 0.6806995451, 0.1073969566},
                         {0.0883024619, 0.2817188376, 0.6299787005}}};
constexpr Matrix kToOklab{{{0.2104542553, 0.7936177850, -0.0040720468},
                           {1.9779984951, -2.4285922050, 0.4505937099},
                           {0.0259040371, 0.7827717662, -0.8086757660}}};
constexpr Matrix kFromOklab{
    {{1, 0.3963377774, 0.2158037573}, {1, -0.1055613458, -0.0638541728}, {1, -0.0894841775, -1.2914855480}}};
constexpr Matrix kFromLms{{{4.0767416621, -3.3077115913, 0.2309699292},
                           {-1.2684380046, 2.6097574011, -0.3413193965},
                           {-0.0041960863, -0.7034186147, 1.7076147010}}};

Color multiply(const Matrix& m, const Color& v) {
  const auto row = [&](size_t i) { return m[i][0] * v[0] + m[i][1] * v[1] + m[i][2] * v[2]; };
  return {row(0), row(1), row(2)};
}

}  // namespace

Color toOklab(const Color& color, double white) {
  const Color linear = each(color, [white](double v) {
    return v / white <= 0.04045 ? v / white / 12.92 : std::pow((v / white + 0.055) / 1.055, 2.4);
  });
  return multiply(kToOklab, each(multiply(kToLms, linear), [](double v) { return std::cbrt(v); }));
}

Color fromOklab(const Color& oklab, double white) {
  const Color linear = multiply(kFromLms, each(multiply(kFromOklab, oklab), [](double v) { return v * v * v; }));
  return each(linear, [white](double v) {
    return white * (v <= 0.0031308 ? 12.92 * v : 1.055 * std::pow(v, 1 / 2.4) - 0.055);
  });
}

}  // namespace tristim
