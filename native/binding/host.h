#pragma once

namespace tristim {

// Keeps the addon in memory until the process ends. Node unloads an addon with the last worker that used it, but our
// threads are shared by all workers and go on running its code.
void keepAddonLoaded();

}  // namespace tristim
