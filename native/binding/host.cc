#include "binding/host.h"

#if defined(_WIN32)

#include <windows.h>
// This needs windows.h before it.
#include <delayimp.h>

#include <cstring>

namespace tristim {
namespace {

// The addon imports Node-API from "node.exe". Electron, and Node under another name, export it from the running
// program instead, and a host that embeds Node exports it from a library.
FARPROC WINAPI findNodeApi(unsigned notice, DelayLoadInfo* import) {
  if (notice != dliNotePreLoadLibrary || _stricmp(import->szDll, "node.exe") != 0) return nullptr;
  HMODULE host = GetModuleHandleW(L"libnode.dll");
  if (host == nullptr) host = GetModuleHandleW(L"node.dll");
  if (host == nullptr) host = GetModuleHandleW(nullptr);
  return reinterpret_cast<FARPROC>(host);
}

}  // namespace

void keepAddonLoaded() {
  HMODULE addon = nullptr;
  GetModuleHandleExW(GET_MODULE_HANDLE_EX_FLAG_FROM_ADDRESS | GET_MODULE_HANDLE_EX_FLAG_PIN,
                     reinterpret_cast<LPCWSTR>(&keepAddonLoaded), &addon);
}

}  // namespace tristim

// The delay loader looks for a hook of this name. MSVC declares it constant and MinGW does not.
decltype(__pfnDliNotifyHook2) __pfnDliNotifyHook2 = tristim::findNodeApi;

#elif defined(__APPLE__)

#include <dlfcn.h>

void tristim::keepAddonLoaded() {
  // The handle is never closed.
  if (Dl_info addon{}; dladdr(reinterpret_cast<void*>(&keepAddonLoaded), &addon) != 0)
    dlopen(addon.dli_fname, RTLD_LAZY | RTLD_NOLOAD | RTLD_NODELETE);
}

#else

// The linker has marked the addon with -z nodelete.
void tristim::keepAddonLoaded() {}

#endif
