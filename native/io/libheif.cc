#include "io/libheif.h"

#include <cstdlib>
#include <filesystem>
#include <new>
#include <string>
#include <vector>

#include "core/error.h"
#include "io/source.h"

#ifdef _WIN32
#include <windows.h>
#else
#include <dlfcn.h>
#endif

namespace tristim::heif {
namespace {

constexpr const char* kHowToInstall =
    "install it with `apt install libheif1` (Debian, Ubuntu), `dnf install libheif libheif-freeworld` (Fedora, with "
    "RPM Fusion), `apk add libheif` (Alpine), `brew install libheif` (macOS) or `vcpkg install libheif[aom]` "
    "(Windows), and if it is still not found, set TRISTIM_LIBHEIF to the library's path";

#ifdef _WIN32
std::vector<std::string> usualNames() { return {"heif.dll", "libheif.dll"}; }

// The C runtime's copy of the environment is not Unicode, and misses what Node has changed since it started.
std::filesystem::path chosenLibrary() {
  std::wstring path(32768, L'\0');
  path.resize(GetEnvironmentVariableW(L"TRISTIM_LIBHEIF", path.data(), static_cast<DWORD>(path.size())));
  return path;
}

// The current folder is not searched. A library given by an absolute path finds its codecs in its own folder.
void* openLibrary(const std::filesystem::path& name) {
  const DWORD beside = name.is_absolute() ? LOAD_LIBRARY_SEARCH_DLL_LOAD_DIR : 0;
  return LoadLibraryExW(name.c_str(), nullptr, LOAD_LIBRARY_SEARCH_DEFAULT_DIRS | beside);
}

void* findSymbol(void* library, const char* name) {
  return reinterpret_cast<void*>(GetProcAddress(static_cast<HMODULE>(library), name));
}
#else
std::vector<std::string> usualNames() {
#ifdef __APPLE__
  return {"/opt/homebrew/lib/libheif.1.dylib", "/usr/local/lib/libheif.1.dylib", "/opt/local/lib/libheif.1.dylib"};
#else
  return {"libheif.so.1"};
#endif
}

std::filesystem::path chosenLibrary() {
  const char* path = std::getenv("TRISTIM_LIBHEIF");
  return path == nullptr ? "" : path;
}

void* openLibrary(const std::filesystem::path& name) { return dlopen(name.c_str(), RTLD_NOW | RTLD_LOCAL); }
void* findSymbol(void* library, const char* name) { return dlsym(library, name); }
#endif

[[noreturn]] void throwMissing(const std::string& problem) {
  throwUnsupported("HEIC and AVIF need libheif 1.12 or later, " + problem + "; " + kHowToInstall);
}

// The library stays loaded until the process ends.
void* findLibrary() {
  if (const std::filesystem::path chosen = chosenLibrary(); !chosen.empty()) {
    if (void* found = openLibrary(chosen)) return found;
    const std::u8string name = chosen.u8string();
    throwMissing("and " + std::string(name.begin(), name.end()) + " could not be loaded");
  }
  for (const std::string& name : usualNames()) {
    if (void* found = openLibrary(name)) return found;
  }
  throwMissing("which was not found");
}

Functions load() {
  void* const found = findLibrary();
  const auto bind = [found]<class Function>(Function& function, const char* name) {
    function = reinterpret_cast<Function>(findSymbol(found, name));
    if (function == nullptr) throwMissing(std::string("and the one that was found has no ") + name);
  };
  Functions f{};
  bind(f.version, "heif_get_version");
  bind(f.hasDecoder, "heif_have_decoder_for_format");
  bind(f.createContext, "heif_context_alloc");
  bind(f.freeContext, "heif_context_free");
  bind(f.readMemory, "heif_context_read_from_memory_without_copy");
  bind(f.countPictures, "heif_context_get_number_of_top_level_images");
  bind(f.primaryHandle, "heif_context_get_primary_image_handle");
  bind(f.releaseHandle, "heif_image_handle_release");
  bind(f.width, "heif_image_handle_get_width");
  bind(f.height, "heif_image_handle_get_height");
  bind(f.codedWidth, "heif_image_handle_get_ispe_width");
  bind(f.codedHeight, "heif_image_handle_get_ispe_height");
  bind(f.lumaBits, "heif_image_handle_get_luma_bits_per_pixel");
  bind(f.hasAlpha, "heif_image_handle_has_alpha_channel");
  bind(f.isPremultiplied, "heif_image_handle_is_premultiplied_alpha");
  bind(f.profileSize, "heif_image_handle_get_raw_color_profile_size");
  bind(f.copyProfile, "heif_image_handle_get_raw_color_profile");
  bind(f.nclxOfHandle, "heif_image_handle_get_nclx_color_profile");
  bind(f.freeNclx, "heif_nclx_color_profile_free");
  bind(f.listMetadata, "heif_image_handle_get_list_of_metadata_block_IDs");
  bind(f.metadataContentType, "heif_image_handle_get_metadata_content_type");
  bind(f.metadataSize, "heif_image_handle_get_metadata_size");
  bind(f.copyMetadata, "heif_image_handle_get_metadata");
  bind(f.createOptions, "heif_decoding_options_alloc");
  bind(f.freeOptions, "heif_decoding_options_free");
  bind(f.decode, "heif_decode_image");
  bind(f.releasePicture, "heif_image_release");
  bind(f.colorModel, "heif_image_get_colorspace");
  bind(f.nclxOfPicture, "heif_image_get_nclx_color_profile");
  bind(f.planeWidth, "heif_image_get_width");
  bind(f.planeHeight, "heif_image_get_height");
  bind(f.planeBits, "heif_image_get_bits_per_pixel_range");
  bind(f.plane, "heif_image_get_plane_readonly");
  // From version 1.13 on, this loads the codecs.
  if (void* init = findSymbol(found, "heif_init")) reinterpret_cast<Status (*)(void*)>(init)(nullptr);
  return f;
}

}  // namespace

const Functions& library() {
  static const Functions functions = load();
  return functions;
}

void check(const Status& status) {
  constexpr int kUnsupportedFeature = 4;
  constexpr int kPluginError = 11;
  constexpr int kEndOfData = 100;
  constexpr int kSecurityLimit = 1000;
  constexpr int kUnsupportedCodec = 3000;
  if (status.code == 0) return;
  std::string message = status.message == nullptr ? "" : status.message;
  message.erase(message.find_last_not_of(" \n") + 1);
  if (status.code == kPluginError || status.subcode == kUnsupportedCodec) {
    throwUnsupported(
        "this libheif has no decoder for the picture; install libheif-plugin-libde265 for HEIC and "
        "libheif-plugin-dav1d for AVIF (Debian, Ubuntu), or libheif-freeworld (Fedora)");
  }
  if (status.subcode == kSecurityLimit) throw Error("ERR_LIMIT", "the file is over libheif's limits (" + message + ")");
  if (status.subcode == kEndOfData) throwTruncated();
  if (status.code == kUnsupportedFeature) throwUnsupported("libheif cannot read this file (" + message + ")");
  throwDamaged(message);
}

}  // namespace tristim::heif
