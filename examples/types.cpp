// The code of docs/types.md.

#include <firn/firn.h>
#include <firn/save.h>

#include <Eigen/Core>
#include <boost/multi_index/sequenced_index.hpp>
#include <boost/multi_index_container.hpp>
#include <boost/uuid/string_generator.hpp>
#include <boost/uuid/uuid_io.hpp>
#include <glm/vec3.hpp>
#include <string>
#include <vector>

#include "expect.h"

template <class T, glm::qualifier Q>
FIRN_DESCRIBE((glm::vec<3, T, Q>), x, y, z);

template <>
struct firn::describe<boost::uuids::uuid> {
  static std::string to(const boost::uuids::uuid& id) { return to_string(id); }
  static absl::StatusOr<boost::uuids::uuid> from(const std::string& text) try {
    return boost::uuids::string_generator()(text);
  } catch (const std::runtime_error&) {
    return absl::InvalidArgumentError("is no UUID");
  }
};

template <>
struct firn::describe<Eigen::MatrixXd> {
  struct matrix {
    Eigen::Index rows, cols;
    std::vector<double> cells;
  };
  static matrix to(const Eigen::MatrixXd& m) {
    return {m.rows(), m.cols(), {m.data(), m.data() + m.size()}};
  }
  static absl::StatusOr<Eigen::MatrixXd> from(const matrix& m) {
    if (m.rows < 0 || m.cols < 0 || absl::int128(m.rows) * m.cols != m.cells.size())
      return absl::InvalidArgumentError("has the wrong number of cells");
    return Eigen::MatrixXd(Eigen::MatrixXd::Map(m.cells.data(), m.rows, m.cols));
  }
  static bool equal(const Eigen::MatrixXd& a, const Eigen::MatrixXd& b) {
    return a.rows() == b.rows() && a.cols() == b.cols() && a == b;
  }
};

template <class T, class Indices>
struct firn::describe<boost::multi_index_container<T, Indices>> : firn::describe_sequence {};

namespace multi = boost::multi_index;
using samples = multi::multi_index_container<float, multi::indexed_by<multi::sequenced<>>>;

struct body {
  glm::vec3 position;
  Eigen::MatrixXd inertia = {};
  samples speeds = {1.5F};
};

struct cell {
  int row, column;
};
template <>
inline constexpr bool firn::hash_by_fields<cell> = true;

struct shape {
  virtual ~shape() = default;
};
struct circle : shape {
  double radius = 1;
  FIRN_FIELDS(radius);
};
FIRN_CLASS("circle", circle);

int main() {
  const auto id = boost::uuids::string_generator()("123e4567-e89b-12d3-a456-426614174000");
  const firn::map<boost::uuids::uuid, body> before = {{id, {.position = {1, 2, 3}}}};
  const auto after = before.modify(id, [](body& moved) { moved.position.y = 5; });

  std::string path;
  firn::changes(before, after, [&](const firn::change& c) { path = c.path(); });
  EXPECT(path == "/123e4567-e89b-12d3-a456-426614174000/position/y");
  EXPECT(firn::to_value(after).get<float>(path).value() == 5);

  const auto heavy = firn::set_in(after, id, &body::inertia, Eigen::MatrixXd::Identity(2, 2));
  const auto loaded =
      firn::decode<firn::map<boost::uuids::uuid, body>>(firn::encode(heavy).value());
  EXPECT(loaded->at(id).inertia(1, 1) == 1 && loaded->at(id).speeds.front() == 1.5F);
  firn::changes(after, *loaded, [&](const firn::change& c) { path = c.path(); });
  EXPECT(path.ends_with("/inertia"));

  const firn::map<cell, std::string> sheet = {{{3, 4}, "total"}};
  EXPECT(sheet.contains({3, 4}));

  const firn::frozen<shape> dot = firn::make_frozen<circle>();
  EXPECT(firn::to_value(dot)["$class"] == "circle");
}
