#include "io/icc.h"

#include <lcms2.h>

#include <Eigen/Core>
#include <Eigen/LU>
#include <algorithm>
#include <array>
#include <cmath>
#include <vector>

#include "core/library.h"
#include "kernels/io/file_color.h"
#include "kernels/pixels/tile_io.h"

namespace tristim {
namespace {

struct IccColorModel {
  const char* name;
  cmsColorSpaceSignature signature;
  cmsUInt32Number format;
};

IccColorModel colorModelOf(size_t colorChannels) {
  if (colorChannels == 4) return {"CMYK", cmsSigCmykData, TYPE_CMYK_16};
  if (colorChannels == 3) return {"RGB", cmsSigRgbData, TYPE_RGB_16};
  return {"grey", cmsSigGrayData, TYPE_GRAY_16};
}

const Library lcms{"lcms2", [] {
                     const int version = cmsGetEncodedCMMversion();
                     return std::to_string(version / 1000) + "." + std::to_string(version % 1000 / 10);
                   }};

// This is a multiple of 255, so 8-bit codes fall on entries. Between entries a gamma curve is within 1e-7 of a line.
constexpr size_t kCurveSteps = 255 * 16;
// Common sRGB profiles differ by this much, because of rounding, chromatic adaptation and short tables.
constexpr double kSameMatrix = 0.003;
constexpr double kSameCode = 1.0 / 255;
// The code 65535 stands for this value in 16-bit XYZ.
constexpr double kLargestXyz = 65535.0 / 32768;

using Profile = std::shared_ptr<void>;

Profile ownProfile(cmsHPROFILE profile) {
  if (profile == nullptr) throw BadProfile("it is damaged");
  return {profile, cmsCloseProfile};
}

template <class Tag>
const Tag* tagOf(const Profile& profile, cmsTagSignature signature) {
  const auto* tag = static_cast<const Tag*>(cmsReadTag(profile.get(), signature));
  if (tag == nullptr) throw BadProfile("it is damaged");
  return tag;
}

// Returns the matrix from linear RGB to XYZ under D50.
Eigen::Matrix3d colorantsOf(const Profile& profile) {
  Eigen::Matrix3d matrix;
  int column = 0;
  for (const auto signature : {cmsSigRedColorantTag, cmsSigGreenColorantTag, cmsSigBlueColorantTag}) {
    const auto* xyz = tagOf<cmsCIEXYZ>(profile, signature);
    matrix.col(column++) << xyz->X, xyz->Y, xyz->Z;
  }
  return matrix;
}

const Eigen::Matrix3d& xyzToLinearSrgb() {
  static const Eigen::Matrix3d matrix = colorantsOf(ownProfile(cmsCreate_sRGBProfile())).inverse();
  return matrix;
}

// Returns the matrix row by row. Rows that sum to nearly 1 are normalised, or the profile's rounding would tint grey.
std::array<float, 9> neutralRows(const Eigen::Matrix3d& matrix) {
  std::array<float, 9> rows{};
  for (int i = 0; i < 9; ++i) {
    const double white = matrix.row(i / 3).sum();
    rows[i] = static_cast<float>(matrix(i / 3, i % 3) / (std::abs(white - 1) < 0.01 ? white : 1));
  }
  return rows;
}

double encodeSrgb(double linear) {
  return linear <= 0.0031308 ? 12.92 * linear : 1.055 * std::pow(linear, 1 / 2.4) - 0.055;
}

// Converts through curves and a matrix, which is all that most RGB and grey profiles hold.
class ShaperToSrgb final : public ToSrgb {
 public:
  ShaperToSrgb(const Profile& profile, bool gray, Depth depth) : profile_(profile), bounded_(depth != Depth::kFloat32) {
    if (!gray) matrix_ = xyzToLinearSrgb() * colorantsOf(profile);
    if (!(std::abs(matrix_.determinant()) > 1e-6)) throw BadProfile("its primaries span no colour space");
    rows_ = neutralRows(matrix_);
    constexpr cmsTagSignature kTags[] = {cmsSigRedTRCTag, cmsSigGreenTRCTag, cmsSigBlueTRCTag};
    for (size_t c = 0; c < 3; ++c) {
      curves_[c] = tagOf<cmsToneCurve>(profile, gray ? cmsSigGrayTRCTag : kTags[c]);
      for (size_t i = 0; i <= kCurveSteps; ++i) {
        tables_[c].push_back(cmsEvalToneCurveFloat(curves_[c], static_cast<float>(i) / kCurveSteps));
        if (!std::isfinite(tables_[c].back())) throw BadProfile("it is damaged");
      }
      if (tables_[c].front() == tables_[c].back()) throw BadProfile("one of its curves is flat");
      linear_[c] = cmsIsToneCurveLinear(curves_[c]) != 0;
    }
  }

  bool isSrgb() const {
    for (const auto& table : tables_) {
      for (size_t i = 0; i <= kCurveSteps; i += kCurveSteps / 255) {
        if (std::abs(encodeSrgb(table[i]) - static_cast<double>(i) / kCurveSteps) > kSameCode) return false;
      }
    }
    return (matrix_ - Eigen::Matrix3d::Identity()).cwiseAbs().maxCoeff() < kSameMatrix;
  }

  void apply(Tile& tile) const override {
    for (size_t c = 0; c < 3; ++c) {
      if (linear_[c]) continue;
      float* plane = tile.plane[c];
      if (bounded_) {
        lookUpCurve(tables_[c], plane, tile.paddedCount());
        continue;
      }
      float original[Tile::kCapacity];
      std::copy_n(plane, tile.count, original);
      lookUpCurve(tables_[c], plane, tile.paddedCount());
      for (size_t i = 0; i < tile.count; ++i) {
        if (original[i] < 0 || original[i] > 1) plane[i] = cmsEvalToneCurveFloat(curves_[c], original[i]);
      }
    }
    mixAndEncodeSrgb(rows_, tile);
  }

  std::optional<CurvesAndMatrix> asCurvesAndMatrix() const override {
    std::vector<float> curves(3 * (kCurveSteps + 1));
    for (size_t i = 0; i < curves.size(); ++i) curves[i] = tables_[i % 3][i / 3];
    return CurvesAndMatrix{std::move(curves), rows_};
  }

 private:
  Profile profile_;
  bool bounded_;
  Eigen::Matrix3d matrix_ = Eigen::Matrix3d::Identity();
  std::array<float, 9> rows_{};
  std::array<const cmsToneCurve*, 3> curves_{};
  std::array<std::vector<float>, 3> tables_;
  std::array<bool, 3> linear_{};
};

// Converts through a LUT-based profile. Little CMS goes only as far as the connection space, so nothing is clipped.
class TableToSrgb final : public ToSrgb {
 public:
  TableToSrgb(const Profile& profile, size_t inputs)
      : inputs_(inputs), lab_(cmsGetPCS(profile.get()) != cmsSigXYZData) {
    const cmsUInt32Number format = colorModelOf(inputs).format;
    // Little CMS optimises by resampling, which suits CMYK but would be coarse in the shadows of linear values.
    const cmsUInt32Number flags =
        cmsFLAGS_NOCACHE | cmsFLAGS_BLACKPOINTCOMPENSATION | (inputs == 4 && lab_ ? 0 : cmsFLAGS_NOOPTIMIZE);
    const Profile connection = ownProfile(lab_ ? cmsCreateLab4Profile(nullptr) : cmsCreateXYZProfile());
    transform_.reset(cmsCreateTransform(profile.get(), format, connection.get(), lab_ ? TYPE_Lab_16 : TYPE_XYZ_16,
                                        INTENT_RELATIVE_COLORIMETRIC, flags));
    if (!transform_) throw BadProfile("it is damaged");
    const Eigen::Vector3d scale =
        lab_ ? Eigen::Vector3d(cmsD50X, cmsD50Y, cmsD50Z) : Eigen::Vector3d::Constant(kLargestXyz);
    rows_ = neutralRows(xyzToLinearSrgb() * scale.asDiagonal());
  }

  bool isSrgb() const {
    if (inputs_ != 3) return false;
    // The probes are eight levels per channel. They avoid the cube's faces, where sRGB's steep toe magnifies a table's
    // rounding.
    const auto probe = [](size_t i, size_t c) { return 0.15F + 0.12F * static_cast<float>(i >> (3 * c) & 7); };
    Tile tile{};
    tile.count = Tile::kCapacity;
    for (size_t i = 0; i < 3 * tile.count; ++i) tile.plane[i % 3][i / 3] = probe(i / 3, i % 3);
    apply(tile);
    for (size_t i = 0; i < 3 * tile.count; ++i) {
      if (std::abs(tile.plane[i % 3][i / 3] - probe(i / 3, i % 3)) > kSameCode) return false;
    }
    return true;
  }

  void apply(Tile& tile) const override {
    uint16_t device[Tile::kCapacity * 4];
    uint16_t connection[Tile::kCapacity * 3];
    storeTile(tile, {reinterpret_cast<uint8_t*>(device), tile.count, 1, inputs_, Depth::kUint16}, 0);
    cmsDoTransform(transform_.get(), device, connection, tile.count);
    float alpha[Tile::kCapacity];
    std::copy_n(tile.plane[3], tile.count, alpha);
    loadTile({reinterpret_cast<uint8_t*>(connection), tile.count, 1, 3, Depth::kUint16}, 0, tile.count, tile);
    if (inputs_ != 4) std::copy_n(alpha, tile.count, tile.plane[3]);
    if (lab_) encodedLabToXyz(tile);
    mixAndEncodeSrgb(rows_, tile);
  }

 private:
  size_t inputs_;
  bool lab_;
  std::unique_ptr<void, decltype(&cmsDeleteTransform)> transform_{nullptr, cmsDeleteTransform};
  std::array<float, 9> rows_{};
};

template <class Conversion>
std::unique_ptr<ToSrgb> unlessSrgb(std::unique_ptr<Conversion> conversion) {
  if (conversion->isSrgb()) return nullptr;
  return conversion;
}

}  // namespace

IccProfile::IccProfile(ByteSpan bytes, size_t colorChannels)
    : profile_(ownProfile(cmsOpenProfileFromMem(bytes.data(), bytes.size()))), colorChannels_(colorChannels) {
  const IccColorModel wanted = colorModelOf(colorChannels);
  if (cmsGetColorSpace(profile_.get()) != wanted.signature)
    throw BadProfile(std::string("it is not for ") + wanted.name + " images");
}

std::unique_ptr<ToSrgb> IccProfile::toSrgb(Depth depth) const {
  void* profile = profile_.get();
  const bool tables = cmsIsTag(profile, cmsSigAToB0Tag) || cmsIsTag(profile, cmsSigAToB1Tag);
  if (tables || !cmsIsMatrixShaper(profile) || cmsGetPCS(profile) != cmsSigXYZData) {
    return unlessSrgb(std::make_unique<TableToSrgb>(profile_, colorChannels_));
  }
  return unlessSrgb(std::make_unique<ShaperToSrgb>(profile_, colorChannels_ == 1, depth));
}

}  // namespace tristim
