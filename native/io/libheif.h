#pragma once

#include <cstddef>
#include <cstdint>

// Declares the part of libheif's C interface that we call, which is unchanged since version 1.12. The library is loaded
// on first use and never linked, because it brings a patented HEVC decoder.
namespace tristim::heif {

struct Context;
struct Handle;
struct Picture;
using ItemId = uint32_t;

struct Status {
  int code;
  int subcode;
  const char* message;
};

// Declares only the first fields of the structure, so libheif must allocate it.
struct Nclx {
  uint8_t version;
  int primaries;
  int transfer;
  int matrix;
  uint8_t isFullRange;
};

// libheif allocates this structure, and `version` says how many of its fields exist.
struct DecodingOptions {
  uint8_t version;
  uint8_t ignoresTransformations;
  void* progressCallbacks[4];
  uint8_t reducesTo8Bits;
  uint8_t isStrict;
  const char* decoderId;
  int chromaOptions[4];
  void* cancelCallback;
  void* moreChromaOptions;
  int ignoresEditList;
  Nclx* outputNclx;
  int threadCounts[2];
  uint8_t correctsBrokenInput;
  // This field exists from version 10. Unless it is set, the planes are rounded again, to another matrix and range.
  uint8_t keepsNclx;
};

inline constexpr int kUndefinedFormat = 99;
enum ColorModel : int { kYcbcr = 0, kRgb = 1, kMonochrome = 2 };
enum Channel : int { kY = 0, kCb = 1, kCr = 2, kRed = 3, kGreen = 4, kBlue = 5, kAlpha = 6 };
enum Codec : int { kHevc = 1, kAv1 = 4 };

struct Functions {
  const char* (*version)();
  int (*hasDecoder)(int codec);

  Context* (*createContext)();
  void (*freeContext)(Context*);
  Status (*readMemory)(Context*, const void* bytes, size_t size, const void* options);
  int (*countPictures)(Context*);
  Status (*primaryHandle)(Context*, Handle**);

  void (*releaseHandle)(const Handle*);
  int (*width)(const Handle*);
  int (*height)(const Handle*);
  int (*codedWidth)(const Handle*);
  int (*codedHeight)(const Handle*);
  int (*lumaBits)(const Handle*);
  int (*hasAlpha)(const Handle*);
  int (*isPremultiplied)(const Handle*);
  size_t (*profileSize)(const Handle*);
  Status (*copyProfile)(const Handle*, void* to);
  Status (*nclxOfHandle)(const Handle*, Nclx**);
  void (*freeNclx)(Nclx*);
  int (*listMetadata)(const Handle*, const char* type, ItemId* ids, int most);
  const char* (*metadataContentType)(const Handle*, ItemId);
  size_t (*metadataSize)(const Handle*, ItemId);
  Status (*copyMetadata)(const Handle*, ItemId, void* to);

  DecodingOptions* (*createOptions)();
  void (*freeOptions)(DecodingOptions*);
  Status (*decode)(const Handle*, Picture**, int colorModel, int chroma, const DecodingOptions*);
  void (*releasePicture)(const Picture*);
  int (*colorModel)(const Picture*);
  Status (*nclxOfPicture)(const Picture*, Nclx**);
  int (*planeWidth)(const Picture*, int channel);
  int (*planeHeight)(const Picture*, int channel);
  int (*planeBits)(const Picture*, int channel);
  const uint8_t* (*plane)(const Picture*, int channel, int* rowBytes);
};

// Throws an error that says how to install libheif, if it cannot be loaded.
const Functions& library();

// Throws unless the status is a success.
void check(const Status& status);

}  // namespace tristim::heif
