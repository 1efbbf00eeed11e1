// The engine of `map` and `set`: a trie of buckets. See keyed_engine.h for its interface.

#ifndef FIRN_COLLECTIONS_KEYED_HASH_ENGINE_H_
#define FIRN_COLLECTIONS_KEYED_HASH_ENGINE_H_

#include <firn/collections/keyed/bucket.h>
#include <firn/collections/keyed/hash_iterator.h>
#include <firn/collections/keyed/hash_zip.h>
#include <firn/collections/keyed/keyed_engine.h>
#include <firn/collections/keyed/trie.h>
#include <firn/collections/nodes/hashing.h>
#include <firn/collections/nodes/search.h>

#include <array>
#include <cstddef>
#include <limits>
#include <memory>
#include <utility>

namespace firn::detail {

/// A hasher that says so spreads its values over all 64 bits. Others are mixed first.
template <class Hash>
concept avalanching = requires { typename Hash::is_avalanching; };

template <class Key, class Mapped, class Hash, class Equal>
class hash_engine {
  using traits = entry_traits<Key, Mapped>;

 public:
  using key_type = Key;
  using mapped_type = Mapped;
  using entry = typename traits::type;
  using traced_element = entry;
  using const_iterator = hash_iterator<hash_engine, const entry>;
  using iterator = hash_iterator<hash_engine, entry>;

  static constexpr bool is_transparent = transparent<Hash> && transparent<Equal>;
  static constexpr bool has_exact_keys = exact_keys<Key, Equal>;
  static constexpr bool is_table = requires { typename Hash::key_of_record; };
  static constexpr bool is_stateless = stateless<Hash> && stateless<Equal>;
  static constexpr std::size_t max_size = std::numeric_limits<std::ptrdiff_t>::max();

  struct cursor {
    const entry* found;
    word hash;
    trie_path path;
  };

  hash_engine() = default;
  explicit hash_engine(Hash hash, Equal equal = Equal())
      : hash_(std::move(hash)), equal_(std::move(equal)) {}
  hash_engine(const hash_engine&) = default;
  hash_engine(hash_engine&& other) noexcept
      : mark(other.mark),
        trie_(std::move(other.trie_)),
        size_(std::exchange(other.size_, 0)),
        hash_(copy_or_move(other.hash_)),
        equal_(copy_or_move(other.equal_)) {}
  hash_engine& operator=(hash_engine other) noexcept {
    std::swap(trie_, other.trie_);
    std::swap(size_, other.size_);
    swap_function(hash_, other.hash_);
    swap_function(equal_, other.equal_);
    return *this;
  }
  ~hash_engine() = default;

  /// The inverse of `body()`.
  [[nodiscard]] static hash_engine from_nodes(trie nodes, std::size_t count) {
    hash_engine result;
    result.trie_ = std::move(nodes);
    result.size_ = count;
    return result;
  }

  [[nodiscard]] const trie& body() const noexcept { return trie_; }
  [[nodiscard]] hash_engine empty_like() const { return hash_engine(hash_, equal_); }
  [[nodiscard]] const Hash& hasher() const noexcept { return hash_; }
  [[nodiscard]] const Equal& key_equal() const noexcept { return equal_; }
  [[nodiscard]] std::size_t size() const noexcept { return size_; }
  [[nodiscard]] header* root() const noexcept { return trie_.root(); }

  template <class K>
  [[nodiscard]] bool equivalent(const Key& a, const K& b) const {
    if constexpr (requires { requires std::is_same_v<Hash, hash<Key>> && refused_key<Key>; }) {
      return false;
    } else {
      return detail::call(equal_, a, b);
    }
  }

  template <class K>
  [[nodiscard]] const entry* get(const K& key) const {
    if (root() == nullptr) return nullptr;
    const word hash = hash_of(key);
    return search(trie_.template bucket_for<full_bits()>(hash), hash, key);
  }

  /// Two look-ups, whose cache misses overlap.
  template <class K, class L>
  [[nodiscard]] std::array<const entry*, 2> get_both(const K& a, const L& b) const {
    if (root() == nullptr) return {};
    const std::array<word, 2> hashes = {hash_of(a), hash_of(b)};
    header* first = trie_.template bucket_for<full_bits()>(hashes[0]);
    header* second = trie_.template bucket_for<full_bits()>(hashes[1]);
    if (size_ > cached_entries) prefetch<384>(second);
    return {search(first, hashes[0], a), search(second, hashes[1], b)};
  }

  template <class K>
  [[nodiscard]] cursor locate(const K& key) const {
    cursor at;
    at.hash = hash_of(key);
    at.found = nullptr;
    if (root() != nullptr) {
      trie_.template find<full_bits()>(at.hash, at.path);
      at.found = search(at.path.bucket, at.hash, key);
    }
    return at;
  }

  [[nodiscard]] cursor cursor_at(const_iterator position) const noexcept {
    cursor at{position.rest_.at, position.rest_.hash, {}};
    trie_.template find<full_bits()>(at.hash, at.path);
    return at;
  }

  [[nodiscard]] const_iterator begin() const noexcept {
    return {this, root() != nullptr ? first_from(0) : bucket_rest<const entry>{}};
  }
  [[nodiscard]] const_iterator end() const noexcept { return {}; }

  template <class K>
  [[nodiscard]] const_iterator find(const K& key) const {
    if (root() == nullptr) return {};
    const word hash = hash_of(key);
    header* bucket = trie_.template bucket_for<full_bits()>(hash);
    const entry* found = search(bucket, hash, key);
    return {this, {found, end_of(bucket), hash}};
  }

  /// For builders only, as is the next.
  [[nodiscard]] iterator writable(const_iterator position) {
    return {this, writable(position.rest_)};
  }

  /// The iterator to an entry that an update at `at` has just returned.
  [[nodiscard]] iterator iterator_to(const cursor& at, entry& written) noexcept {
    return {this,
            {std::addressof(written), end_of(trie_.template bucket_for<full_bits()>(at.hash)),
             at.hash}};
  }

  template <bool Mutable>
  entry& writable(const editing<Mutable>& /*mode*/, cursor& at) {
    if (claim_all(at, Mutable)) [[likely]]
      return const_cast<entry&>(*at.found);
    return swap_bucket<Mutable>(at, store::copy(node::of(at.path.bucket), Mutable, 0),
                                index_of(at));
  }

  /// `edit` must leave the key as it is.
  template <std::invocable<place<entry>> Edit>
  outcome modify(cursor& at, Edit edit) {
    node& old = node::of(at.path.bucket);
    const bool owned = trie_.claim(at.path, false) && old.holds_alone(index_of(at));
    pin held(root());
    if (owned) {
      const outcome result = edit(place<entry>{const_cast<entry&>(*at.found)});
      held.end(root());
      require_still_sole(trie::is_sole(at.path) && old.holds_alone(index_of(at)));
      return result;
    }
    node_ptr copy = node::with_own(at.path.bucket, index_of(at), store::limit);
    const outcome result = edit(place<entry>{node::of(copy).data()[index_of(at)], at.found});
    held.end(root());
    if (result != outcome::changed) return result;
    trie_.claim(at.path, false);
    trie_.replace(at.path, std::move(copy), kind<false>());
    return result;
  }

  template <bool Mutable>
  entry& replace(const editing<Mutable>& mode, cursor& at, entry& value) {
    admit(mode, value);
    node& old = node::of(at.path.bucket);
    const std::size_t index = index_of(at);
    if (trie_.claim(at.path, Mutable) && movable_in_place<entry> &&
        (mode.shares_elements ? old.holds_alone(index) : old.is_lone())) {
      old.replace(index, value);
      return old.data()[index];
    }
    node_ptr made = node::revised(at.path.bucket, old.size, index, std::addressof(value), Mutable,
                                  mode.shares_elements, store::limit);
    return swap_bucket<Mutable>(at, std::move(made), index);
  }

  template <bool Mutable>
  entry& insert(const editing<Mutable>& mode, cursor& at, entry& value) {
    admit(mode, value);
    const bool owned = root() != nullptr && claim_all(at, Mutable);
    const bool fits = owned && node::of(at.path.bucket).size < node::of(at.path.bucket).capacity;
    entry& added = fits ? store::add(node::of(at.path.bucket), tags::of(at.hash), value, true)
                        : insert_slowly(mode, at, value, owned);
    ++size_;
    return added;
  }

  /// Unless `keep_order`, the bucket may merge with its buddy.
  template <bool Mutable>
  void erase(const editing<Mutable>& mode, cursor& at, bool keep_order = false) {
    node& old = node::of(at.path.bucket);
    const bool owned = claim_all(at, Mutable);
    header* buddy =
        keep_order || old.size > (store::limit / 2) + 1 ? nullptr : trie::buddy(at.path);
    if (buddy != nullptr && old.size > 1 && old.size + leaf_size(buddy) > (store::limit / 2) + 1) {
      buddy = nullptr;
    }
    if (size_ == 1) {
      trie_ = trie();
    } else if (owned && buddy == nullptr && movable_in_place<entry> && old.size <= tags::count) {
      store::erase(old, index_of(at));
    } else if (buddy == nullptr && mode.shares_elements && !keep_order && old.size <= tags::count) {
      trie_.replace(at.path, store::without(at.path.bucket, index_of(at)), kind<Mutable>());
    } else if (buddy == nullptr) {
      node_ptr made = store::make(Mutable, old.size - 1U);
      add_all_but(node::of(made), old, at.found);
      trie_.replace(at.path, std::move(made), kind<Mutable>());
    } else {
      node_ptr made = store::copy(node::of(buddy), Mutable, old.size - 1U + leaf_size(buddy));
      add_all_but(node::of(made), old, at.found);
      trie_.merge(at.path, std::move(made), kind<Mutable>());
    }
    --size_;
  }

  /// Returns what follows.
  template <bool Mutable>
  const_iterator erase(const editing<Mutable>& mode, const_iterator position) {
    position.verify();
    cursor at = cursor_at(position);
    const std::size_t index = index_of(at);
    erase(mode, at, true);
    if (root() == nullptr) return {};
    node& left = node::of(trie_.template bucket_for<full_bits()>(at.hash));
    if (index == left.size) return {this, after(at.hash)};
    return {this, {left.data() + index, left.data() + left.size, at.hash}};
  }

  template <std::predicate<std::span<const entry>> F>
  bool for_each_chunk(F f) const {
    if (root() == nullptr) return true;
    for (auto rest = first_from(0); rest.at != nullptr; rest = after(rest.hash)) {
      if (!f(std::span<const entry>(rest.at, rest.end))) return false;
    }
    return true;
  }

  template <std::predicate<const entry&, const entry&> Same>
  [[nodiscard]] bool matches(const hash_engine& other, Same same) const {
    return entries_match(*this, other, same);
  }

  template <std::predicate<const entry&> F>
  bool for_each_unshared(const hash_engine& other, F f) const {
    return trie_.for_each_unshared(other.trie_, [&](header* bucket) {
      return std::ranges::all_of(node::of(bucket).elements(), std::ref(f));
    });
  }

  template <std::predicate<const entry*, const entry*> F>
  bool for_each_pair(const hash_engine& other, F f) const {
    return for_each_pair_by_lookup(*this, other, f);
  }

  /// Nothing where look-ups are faster: for a small side, or for sides that share most buckets.
  template <zip_rule Rule, class Combine>
  [[nodiscard]] std::optional<hash_engine> zip(const hash_engine& other, Combine& combine) const {
    const auto [few, many] = std::minmax(size_, other.size_);
    if (few < store::limit * (plain<entry> ? 2 * store::limit : 1) || few < many / 4 ||
        (Rule.common != zip_rule::side::combined && trie_.resembles(other.trie_, full_bits())))
      return std::nullopt;
    return hash_zipper<hash_engine, Rule, Combine>::run(*this, other, combine);
  }

  void trace(auto&& f) const {
    trie_.trace(f);
    if (root() == nullptr && size_ != 0) const_cast<hash_engine*>(this)->size_ = 0;
  }
  void immortalize() const { trie_.immortalize(); }
  void rebuild() { rebuild_engine(*this); }

  [[nodiscard]] bool invariant() const {
    std::size_t count = 0;
    for (auto at = begin(); at != end(); ++at, ++count) {
      if (get(traits::key(*at)) != std::addressof(*at)) return false;
    }
    return count == size_ && (size_ == 0) == (root() == nullptr);
  }

  [[no_unique_address]] builder_mark mark;

 private:
  template <class, class>
  friend class hash_iterator;
  template <keyed_engine, zip_rule, class>
  friend class hash_zipper;

  using store = buckets<entry>;
  using node = leaf<entry, tags>;

  /// Past this size, a bucket is unlikely to be in the cache.
  static constexpr std::size_t cached_entries = 50'000;

  static constexpr unsigned full_bits() { return node_shape<entry>::branch_bits + 1; }

  template <bool Mutable>
  static constexpr trie_kind kind() {
    if constexpr (holds_edges<entry>) {
      return {type_code<directory_layout<entry>>::born, full_bits(), Mutable};
    } else {
      return {plain_directory_birth, full_bits(), Mutable};
    }
  }

  template <class K>
  [[nodiscard]] word hash_of(const K& key) const {
    const auto hash = static_cast<word>(detail::call(hash_, key));
    if constexpr (avalanching<Hash>) return hash;
    return mix(hash);
  }

  template <class K>
  const entry* search(header* bucket, word hash, const K& key) const {
    if (size_ > cached_entries) prefetch<384>(bucket);
    return store::search(bucket, tags::of(hash),
                         [&](const entry& each) { return equivalent(traits::key(each), key); });
  }

  /// Claims the path, and says whether every entry of the bucket may be written.
  bool claim_all(cursor& at, bool is_mutable) noexcept {
    return trie_.claim(at.path, is_mutable) && node::of(at.path.bucket).is_lone();
  }

  static entry* end_of(header* bucket) noexcept {
    return node::of(bucket).data() + node::of(bucket).size;
  }
  static std::size_t index_of(const cursor& at) noexcept {
    return static_cast<std::size_t>(at.found - node::of(at.path.bucket).data());
  }

  /// The least hash of the bucket after that of `hash`; 0 after the last.
  static word next_hash(word hash, unsigned depth) noexcept {
    return (hash | (~word{0} >> depth)) + 1;
  }

  [[nodiscard]] bucket_rest<const entry> first_from(word hash) const noexcept {
    do {
      const auto [bucket, depth] = trie_.region_of(hash, full_bits());
      if (leaf_size(bucket) != 0) return {node::of(bucket).data(), end_of(bucket), hash};
      hash = next_hash(hash, depth);
    } while (hash != 0);
    return {};
  }

  [[nodiscard]] bucket_rest<const entry> after(word hash) const noexcept {
    hash = next_hash(hash, trie_.region_of(hash, full_bits()).depth);
    return hash != 0 ? first_from(hash) : bucket_rest<const entry>{};
  }

  [[nodiscard]] bool still_has(bucket_rest<const entry> rest) const noexcept {
    return root() != nullptr &&
           end_of(trie_.template bucket_for<full_bits()>(rest.hash)) == rest.end;
  }

  bucket_rest<entry> writable(bucket_rest<const entry> rest) {
    if (rest.at == nullptr) return {};
    cursor at = cursor_at({this, rest});
    entry* first = std::addressof(writable(editing<holds_edges<entry>>(), at));
    return {first, first + (rest.end - rest.at), rest.hash};
  }

  template <bool Mutable>
  entry& swap_bucket(const cursor& at, node_ptr made, std::size_t index) {
    entry& result = node::of(made).data()[index];
    trie_.replace(at.path, std::move(made), kind<Mutable>());
    return result;
  }

  void add_all_but(node& target, node& source, const entry* skipped) const {
    for (std::size_t i = 0; i < source.size; ++i) {
      const entry& each = source.data()[i];
      if (std::addressof(each) == skipped) continue;
      store::add(target,
                 i < tags::count ? source.extra.bytes[i] : tags::of(hash_of(traits::key(each))),
                 each, false);
    }
  }

  template <bool Mutable>
  [[FIRN_DETAIL_NOINLINE]] entry& insert_slowly(const editing<Mutable>& mode, const cursor& at,
                                                entry& value, bool owned) {
    if (root() == nullptr) {
      node_ptr made = store::make(Mutable, 1);
      entry& added = store::add(node::of(made), tags::of(at.hash), value, true);
      trie_ = trie(std::move(made));
      return added;
    }
    node& old = node::of(at.path.bucket);
    if (old.size >= store::limit) {
      if (entry* added = split<Mutable>(at, value, owned)) return *added;
    }
    const std::size_t size = old.size + 1U;
    if (!owned || !movable_in_place<entry>) {
      node_ptr made = node::revised(at.path.bucket, size, old.size, std::addressof(value), Mutable,
                                    mode.shares_elements, store::limit);
      if (old.size < tags::count) node::of(made).extra.bytes[old.size] = tags::of(at.hash);
      return swap_bucket<Mutable>(at, std::move(made), size - 1);
    }
    node_ptr made = store::make(Mutable, size < store::step ? 2 * size : room_for(size));
    node::of(made).extra = old.extra;
    node::of(made).take_all(old);  // Nothing fails after this, as the whole path is owned.
    store::add(node::of(made), tags::of(at.hash), value, true);
    return swap_bucket<Mutable>(at, std::move(made), size - 1);
  }

  static std::size_t room_for(std::size_t size) noexcept { return round_up(size, store::step); }

  /// Returns null if no split would ever separate the entries.
  template <bool Mutable>
  entry* split(const cursor& at, entry& value, bool owned) {
    const unsigned depth = trie::depth(at.path, full_bits());
    if (depth == trie_path::deepest * full_bits()) return nullptr;
    node& old = node::of(at.path.bucket);
    hash_row row(old.size);
    word* hashes = row.data();
    const auto side = [depth](word hash) { return (hash >> (63 - depth)) & 1U; };

    for (const entry& each : old) prefetch_strings(traits::key(each));
    std::size_t high = side(at.hash);
    word differing = 0;
    for (std::size_t i = 0; i < old.size; ++i) {
      hashes[i] = hash_of(traits::key(old.data()[i]));
      high += side(hashes[i]);
      differing |= hashes[i] ^ at.hash;
    }
    if (differing == 0) return nullptr;

    const auto make = [owned](std::size_t size) {
      return store::make(Mutable, owned && size < store::limit ? room_for(size + 1) : size);
    };
    node_ptr low_half = make(old.size + 1U - high);
    node_ptr high_half = make(high);
    node* const targets[] = {&node::of(low_half), &node::of(high_half)};
    const auto fill = [&](bool move) {
      for (std::size_t i = 0; i < old.size; ++i) {
        store::add(*targets[side(hashes[i])], tags::of(hashes[i]), old.data()[i], move);
      }
      return std::addressof(store::add(*targets[side(at.hash)], tags::of(at.hash), value, true));
    };
    // Entries are moved only once the halves are in place, after which nothing can fail.
    const bool move = owned && movable_in_place<entry> && !plain<entry>;
    const node_ptr kept = node_ptr::share(move ? at.path.bucket : nullptr);
    entry* added = move ? nullptr : fill(false);
    trie_.split(at.path, std::move(low_half), std::move(high_half), kind<Mutable>());
    return move ? fill(true) : added;
  }

  trie trie_;
  std::size_t size_ = 0;
  [[no_unique_address]] Hash hash_;
  [[no_unique_address]] Equal equal_;
};

}  // namespace firn::detail

#endif  // FIRN_COLLECTIONS_KEYED_HASH_ENGINE_H_
