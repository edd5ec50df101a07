#pragma once

#include <condition_variable>
#include <functional>
#include <memory>
#include <mutex>
#include <utility>
#include <vector>

namespace tristim {

// Lends large objects to threads. It makes no more than `limit` of them, and further threads wait their turn.
template <class Object>
class LimitedPool {
 public:
  LimitedPool(size_t limit, std::function<std::unique_ptr<Object>()> make) : idle_(limit), make_(std::move(make)) {}

  template <class Work>
  void lend(const Work& work) {
    Loan loan(*this);
    if (!loan.object) loan.object = make_();
    work(*loan.object);
  }

 private:
  struct Loan {
    explicit Loan(LimitedPool& pool) : pool(pool) {
      std::unique_lock lock(pool.mutex_);
      pool.returned_.wait(lock, [&] { return !pool.idle_.empty(); });
      object = std::move(pool.idle_.back());
      pool.idle_.pop_back();
    }
    Loan(const Loan&) = delete;
    Loan& operator=(const Loan&) = delete;
    ~Loan() {
      const std::lock_guard lock(pool.mutex_);
      pool.idle_.push_back(std::move(object));
      pool.returned_.notify_one();
    }

    LimitedPool& pool;
    std::unique_ptr<Object> object;
  };

  std::mutex mutex_;
  std::condition_variable returned_;
  // A null stands for an object that has not been made yet.
  std::vector<std::unique_ptr<Object>> idle_;
  std::function<std::unique_ptr<Object>()> make_;
};

}  // namespace tristim
