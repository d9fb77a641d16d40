#pragma once

#include <string>
#include <utility>
#include <vector>

#include "expression/variables.hpp"

namespace svrsqp::expression {

/// The text of a comparison's rows: fixed text, with gaps for the elements of its vectors.
class RowText {
 public:
  void append(std::string_view text) { tail_ += text; }

  /// Leaves a gap in which row i has the name of x[first + i].
  void append_element(Index first) { pieces_.push_back({std::exchange(tail_, {}), first}); }

  std::string spell(Index row, const Variables& variables) const {
    std::string text;
    for (const Piece& piece : pieces_) text.append(piece.before).append(variables.spell(piece.first + row));
    return text + tail_;
  }

 private:
  struct Piece {
    std::string before;
    Index first;
  };

  std::vector<Piece> pieces_;
  std::string tail_;
};

}  // namespace svrsqp::expression
