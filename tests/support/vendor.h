// Types as another library would have them: they know nothing of Firn, and are described here.

#ifndef FIRN_TESTS_SUPPORT_VENDOR_H_
#define FIRN_TESTS_SUPPORT_VENDOR_H_

#include <absl/status/statusor.h>
#include <firn/describe.h>

#include <algorithm>
#include <cstdlib>
#include <list>
#include <memory>
#include <string>
#include <utility>
#include <vector>

namespace vendor {

template <class X, class Y>
class spot {
 public:
  spot() = default;
  spot(X first, Y second) : x(std::move(first)), y(std::move(second)) {}

  X x{};
  Y y{};
};

/// Has no default, no hash and no `==`.
class serial {
 public:
  explicit serial(unsigned number) : number_(number) {}
  [[nodiscard]] unsigned number() const { return number_; }

 private:
  unsigned number_;
};

/// As Eigen's, its `==` does not survive two sizes.
class matrix {
 public:
  matrix() = default;
  explicit matrix(std::vector<double> cells) : cells_(std::move(cells)) {}
  [[nodiscard]] const std::vector<double>& cells() const { return cells_; }

  friend bool operator==(const matrix& /*a*/, const matrix& /*b*/) { std::abort(); }

 private:
  std::vector<double> cells_;
};

template <class T>
class chain {
 public:
  chain() = default;
  chain(auto first, auto last) : all_(first, last) {}
  [[nodiscard]] auto begin() const { return all_.begin(); }
  [[nodiscard]] auto end() const { return all_.end(); }

 private:
  std::list<T> all_;
};

template <class K, class V>
class register_of : public chain<std::pair<K, V>> {
 public:
  using chain<std::pair<K, V>>::chain;
  [[nodiscard]] auto find(const K& key) const {
    return std::find_if(this->begin(), this->end(),
                        [&](const auto& each) { return each.first == key; });
  }
};

template <class T>
class maybe {
 public:
  maybe() = default;
  explicit maybe(T value) : held_{std::move(value)} {}
  explicit operator bool() const { return !held_.empty(); }
  const T& operator*() const { return held_.front(); }

 private:
  std::vector<T> held_;
};

/// Shows its private members through references.
template <class Target>
class tether {
 public:
  tether() = default;
  tether(std::string name, Target target) : name_(std::move(name)), target_(std::move(target)) {}
  [[nodiscard]] const std::string& name() const { return name_; }
  [[nodiscard]] const Target& target() const { return target_; }

 private:
  std::string name_;
  Target target_{};
};

}  // namespace vendor

template <class X, class Y>
FIRN_DESCRIBE((vendor::spot<X, Y>), x, y);

template <>
struct firn::describe<vendor::serial> {
  static std::string to(vendor::serial id) { return "S" + std::to_string(id.number()); }
  static absl::StatusOr<vendor::serial> from(const std::string& text) {
    if (!text.starts_with('S')) return absl::InvalidArgumentError("is no serial");
    return vendor::serial(static_cast<unsigned>(std::stoul(text.substr(1))));
  }
};

template <>
struct firn::describe<vendor::matrix> {
  static std::vector<double> to(const vendor::matrix& all) { return all.cells(); }
  static vendor::matrix from(std::vector<double> cells) { return vendor::matrix(std::move(cells)); }
  static bool equal(const vendor::matrix& a, const vendor::matrix& b) {
    return a.cells() == b.cells();
  }
  static std::size_t hash(const vendor::matrix& all) { return all.cells().size(); }
};

template <class T>
struct firn::describe<vendor::chain<T>> : firn::describe_sequence {};
template <class K, class V>
struct firn::describe<vendor::register_of<K, V>> : firn::describe_map {};
template <class T>
struct firn::describe<vendor::maybe<T>> : firn::describe_optional {};

template <class Target>
struct firn::describe<vendor::tether<Target>> {
  static auto to(const vendor::tether<Target>& self) {
    return std::tie(self.name(), self.target());
  }
  static vendor::tether<Target> from(std::tuple<std::string, Target> both) {
    return std::make_from_tuple<vendor::tether<Target>>(std::move(both));
  }
};

#endif  // FIRN_TESTS_SUPPORT_VENDOR_H_
