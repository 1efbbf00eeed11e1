// The doubly linked list of the heap's and the threads' records. It owns nothing, and takes no
// lock.

#ifndef FIRN_GC_PLATFORM_LINKED_LIST_H_
#define FIRN_GC_PLATFORM_LINKED_LIST_H_

#include <firn/gc/platform/compiler.h>

#include <concepts>

namespace firn::detail {

/// An intrusive list that needs no constructor or destructor to run, so that it works before and
/// after `main`.
template <class Node>
  requires std::same_as<decltype(Node::next), Node*> &&
           std::same_as<decltype(Node::previous), Node*>
class linked_list {
 public:
  [[nodiscard]] Node* front() const noexcept { return front_; }

  void push(Node* node) noexcept {
    node->previous = nullptr;
    node->next = front_;
    if (front_ != nullptr) front_->previous = node;
    front_ = node;
  }

  void remove(Node* node) noexcept {
    (node->previous != nullptr ? node->previous->next : front_) = node->next;
    if (node->next != nullptr) node->next->previous = node->previous;
  }

 private:
  Node* front_ = nullptr;
};

}  // namespace firn::detail

#endif  // FIRN_GC_PLATFORM_LINKED_LIST_H_
