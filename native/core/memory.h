#pragma once

#include <cstddef>
#include <cstdlib>
#include <memory>
#include <new>
#include <type_traits>

namespace tristim {

// Asks the system to back a large, still untouched range with huge pages. Faulting a 4K frame in 4 KB at a time
// takes longer than grading it.
void preferHugePages(void* data, size_t bytes);

// Faults in a large range that is about to be written, using all threads. In a pixel loop the threads would reach each
// new page together, and each would clear a separate page for it.
void faultIn(void* data, size_t bytes);

void* reserveSparse(size_t bytes);
void releaseSparse(void* data, size_t bytes);

// A zeroed array for scattered entries that threads read before they write. In ordinary memory the read would map the
// system's zero page and the write would replace it, which takes a second fault and interrupts every other core.
template <class T>
class SparseArray {
  static_assert(std::is_trivially_destructible_v<T>);

 public:
  explicit SparseArray(size_t size) : data_(static_cast<T*>(reserveSparse(size * sizeof(T))), {size * sizeof(T)}) {}

  T* data() const { return data_.get(); }

 private:
  struct Release {
    size_t bytes;
    void operator()(T* data) const { releaseSparse(data, bytes); }
  };
  std::unique_ptr<T, Release> data_;
};

// A zeroed array whose pages cost no memory until they are touched, unlike those of a std::vector.
template <class T>
class ZeroedArray {
  static_assert(std::is_trivially_destructible_v<T>);

 public:
  ZeroedArray() = default;
  explicit ZeroedArray(size_t size) : data_(static_cast<T*>(std::calloc(size + 1, sizeof(T)))), size_(size) {
    if (!data_) throw std::bad_alloc();
  }

  T* data() const { return data_.get(); }
  size_t size() const { return size_; }
  T& operator[](size_t index) const { return data()[index]; }

 private:
  struct Free {
    void operator()(T* data) const { std::free(data); }
  };
  std::unique_ptr<T, Free> data_;
  size_t size_ = 0;
};

}  // namespace tristim
