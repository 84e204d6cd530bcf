// Type erasure for users' functions and objects, so that steppers are templates on the vector
// alone.
#pragma once

#include <concepts>
#include <functional>
#include <memory>

#include "stagecraft/engine/parallel/distributed.hpp"
#include "stagecraft/engine/status.hpp"

namespace stagecraft {

/// Any callable that takes Args and returns a Reply or nothing.
template <class... Args>
class Callback {
 public:
  Callback() noexcept = default;  // GCC 12 can crash in deducing the noexcept.

  template <class F>
    requires(!std::same_as<F, Callback> && std::same_as<std::invoke_result_t<F&, Args...>, Reply>)
  Callback(F function) : function_(std::move(function)) {}

  template <class F>
    requires std::is_void_v<std::invoke_result_t<F&, Args...>>
  Callback(F function)
      : function_([function = std::move(function)](Args... args) mutable {
          function(args...);
          return Reply::ok;
        }) {}

  Reply operator()(Args... args) const {
    if constexpr ((detail::HasRanks<std::remove_cvref_t<Args>> || ...)) {
      return detail::call_on_ranks(function_, args...);
    } else {
      return function_(args...);
    }
  }
  explicit operator bool() const { return static_cast<bool>(function_); }

 private:
  std::function<Reply(Args...)> function_;
};

/// Takes over any object that derives from Base, given by value or as a unique_ptr.
template <class Base>
class Any {
 public:
  Any() = default;

  template <std::derived_from<Base> Derived>
  Any(Derived object) : object_(std::make_unique<Derived>(std::move(object))) {}

  template <std::derived_from<Base> Derived>
  Any(std::unique_ptr<Derived> object) : object_(std::move(object)) {}

  Base* operator->() const { return object_.get(); }
  explicit operator bool() const { return object_ != nullptr; }

 private:
  std::unique_ptr<Base> object_;
};

}  // namespace stagecraft
