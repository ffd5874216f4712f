#include "framework/report/markup.hpp"

#include <algorithm>
#include <functional>
#include <map>
#include <optional>

#include "framework/text/lists.hpp"
#include "framework/text/terminal.hpp"

namespace fluxlab::host {
namespace {

using Dictionary = std::map<std::string, std::string, std::less<>>;

Dictionary dictionary_of(std::string_view pairs) {
  const std::vector<std::string> words = split(pairs, ' ');
  Dictionary entries;
  for (std::size_t index = 0; index + 1 < words.size(); index += 2) {
    entries[words[index]] = words[index + 1];
  }
  return entries;
}

/// Commands without an argument, and how a page shows them.
const Dictionary& symbols() {
  static const Dictionary entries = dictionary_of(
      "alpha α beta β gamma γ delta δ epsilon ϵ varepsilon ε zeta ζ eta η theta θ vartheta ϑ iota ι kappa κ lambda λ "
      "mu μ nu ν xi ξ pi π rho ρ varrho ϱ sigma σ varsigma ς tau τ upsilon υ phi ϕ varphi φ chi χ psi ψ omega ω "
      "Gamma Γ Delta Δ Theta Θ Lambda Λ Xi Ξ Pi Π Sigma Σ Upsilon Υ Phi Φ Psi Ψ Omega Ω "
      "infty ∞ partial ∂ nabla ∇ ell ℓ cdot · times × pm ± mp ∓ leq ≤ geq ≥ neq ≠ ll ≪ gg ≫ approx ≈ sim ∼ simeq ≃ "
      "equiv ≡ propto ∝ in ∈ to → rightarrow → leftarrow ← circ ∘ ast ∗ star ⋆ prime ′ otimes ⊗ perp ⊥ sum ∑ int ∫ "
      "langle ⟨ rangle ⟩ ldots … mid ∣ Vert ‖ { { } } % % , &thinsp; ; &ensp; quad &emsp; "
      "min min max max ln ln log log exp exp sin sin cos cos tan tan tanh tanh");
  return entries;
}

/// Commands with one argument, which stands for the # on a page.
const Dictionary& wrappers() {
  static const Dictionary entries{{"mathrm", R"(<span class="upright">#</span>)"},
                                  {"mathsf", R"(<span class="upright">#</span>)"},
                                  {"mathbf", R"(<b class="upright">#</b>)"},
                                  {"mathit", "#"},
                                  {"sqrt", R"(√<span class="overlined">#</span>)"},
                                  {"bar", R"(<span class="overlined">#</span>)"},
                                  {"overline", R"(<span class="overlined">#</span>)"},
                                  {"tilde", "#\u0303"},
                                  {"hat", "#\u0302"},
                                  {"dot", "#\u0307"}};
  return entries;
}

/// Spellings that matplotlib lacks.
const Dictionary& synonyms() {
  static const Dictionary entries = dictionary_of(
      "| Vert le leq ge geq ne neq dots ldots text mathrm textrm mathrm boldsymbol mathbf tfrac frac dfrac frac");
  return entries;
}

bool is_letter(char letter) { return (letter >= 'a' && letter <= 'z') || (letter >= 'A' && letter <= 'Z'); }
bool is_digit(char letter) { return letter >= '0' && letter <= '9'; }

struct Typeset {
  std::string tex{};
  std::string html{};
};

class FormulaParser {
 public:
  explicit FormulaParser(std::string_view source) : rest_(source) {}

  std::optional<Typeset> parse() {
    Typeset formula = sequence();
    return failed_ || !rest_.empty() || formula.tex.empty() ? std::nullopt : std::optional(std::move(formula));
  }

 private:
  /// After any spaces, which mean nothing in a formula.
  char peek() {
    rest_.remove_prefix(std::min(rest_.find_first_not_of(' '), rest_.size()));
    return rest_.empty() || failed_ ? '\0' : rest_.front();
  }

  bool take(char letter) {
    const bool found = peek() == letter;
    rest_.remove_prefix(found ? 1 : 0);
    return found;
  }

  Typeset fail() {
    failed_ = true;
    return {};
  }

  Typeset sequence() {
    Typeset all;
    while (peek() != '\0' && peek() != '}') {
      const Typeset base = peek() == '^' || peek() == '_' ? Typeset{"{}", ""} : atom();
      all.tex += base.tex;
      all.html += base.html;
      for (std::string seen; peek() == '^' || peek() == '_';) {
        const char sign = peek();
        take(sign);
        if (seen.find(sign) != std::string::npos) {
          return fail();
        }
        seen += sign;
        const Typeset script = argument();
        all.tex += sign + script.tex;
        all.html += sign == '^' ? "<sup>" + script.html + "</sup>" : "<sub>" + script.html + "</sub>";
      }
    }
    return all;
  }

  Typeset argument() {
    const bool is_group = peek() == '{';
    Typeset inner = atom();
    inner.tex = is_group ? inner.tex : "{" + inner.tex + "}";
    return inner.tex == "{}" ? fail() : inner;
  }

  Typeset atom() {
    constexpr int deepest = 8;  // matplotlib's parser recurses
    if (peek() == '\0' || depth_ >= deepest) {
      return fail();
    }
    ++depth_;
    Typeset parsed;
    if (take('{')) {
      parsed = sequence();
      parsed.tex = take('}') ? "{" + parsed.tex + "}" : fail().tex;
    } else {
      parsed = take('\\') ? command() : character();
    }
    --depth_;
    return parsed;
  }

  Typeset character() {
    const std::string text(characters_of(rest_.substr(0, 4)).front());
    rest_.remove_prefix(text.size());
    if (const std::string name = tex_command_for(text); !name.empty()) {
      return {name + " ", text};
    }
    if (is_letter(text.front())) {
      return {text, "<var>" + text + "</var>"};
    }
    if (text.find_first_of("=<>") == 0) {
      return {text, "&thinsp;" + escaped_for_html(text) + "&thinsp;"};
    }
    if (text == "'") {
      return {R"({}^{\prime})", "′"};
    }
    return text.find_first_of("0123456789+-*/()[]|,.:;!") == 0 ? Typeset{text, text == "-" ? "−" : text} : fail();
  }

  Typeset command() {
    const auto letters = std::find_if_not(rest_.begin(), rest_.end(), is_letter) - rest_.begin();
    std::string name(rest_.substr(0, std::max<std::ptrdiff_t>(1, letters)));
    rest_.remove_prefix(name.size());
    name = name == " " ? ";" : name;
    if (const auto synonym = synonyms().find(name); synonym != synonyms().end()) {
      name = synonym->second;
    }
    if (const auto symbol = symbols().find(name); symbol != symbols().end()) {
      return {"\\" + name + " ", symbol->second};
    }
    if (const auto wrapper = wrappers().find(name); wrapper != wrappers().end()) {
      const Typeset inner = argument();
      std::string html = wrapper->second;
      return {"\\" + name + inner.tex, html.replace(html.find('#'), 1, inner.html)};
    }
    if (name != "frac") {
      return fail();
    }
    const Typeset above = argument();
    const Typeset below = argument();
    return {R"(\frac)" + above.tex + below.tex, "<sup>" + above.html + "</sup>⁄<sub>" + below.html + "</sub>"};
  }

  std::string_view rest_;
  int depth_ = 0;
  bool failed_ = false;
};

/// Of the formula that the text starts with; 0 if there is none. Prices are none: "$5 or $6".
std::size_t formula_length(std::string_view text) {
  constexpr std::size_t longest = 300;
  const std::size_t end = text.front() == '$' ? text.substr(0, longest).find('$', 1) : std::string_view::npos;
  return end == std::string_view::npos || (end + 1 < text.size() && is_digit(text[end + 1])) ? 0 : end + 1;
}

}  // namespace

std::vector<TextPiece> text_pieces(std::string_view text) {
  std::vector<TextPiece> pieces;
  while (!text.empty()) {
    const std::size_t length = formula_length(text);
    if (const auto formula = length > 0 ? FormulaParser(text.substr(1, length - 2)).parse() : std::nullopt) {
      pieces.push_back({true, formula->tex, formula->html});
      text.remove_prefix(length);
      continue;
    }
    if (pieces.empty() || pieces.back().is_formula) {
      pieces.emplace_back();
    }
    pieces.back().text += text.front();
    text.remove_prefix(1);
  }
  return pieces;
}

std::vector<std::string_view> characters_of(std::string_view text) {
  const auto continues = [](char byte) { return (static_cast<unsigned char>(byte) & 0xC0U) == 0x80U; };
  std::vector<std::string_view> characters;
  while (!text.empty()) {
    std::size_t length = 1;
    while (length < std::min<std::size_t>(4, text.size()) && static_cast<unsigned char>(text.front()) >= 0xC0U &&
           continues(text[length])) {
      ++length;
    }
    characters.push_back(text.substr(0, length));
    text.remove_prefix(length);
  }
  return characters;
}

std::string tex_command_for(std::string_view character) {
  const auto found =
      std::find_if(symbols().begin(), symbols().end(), [&](const auto& symbol) { return symbol.second == character; });
  return character.size() > 1 && found != symbols().end() ? "\\" + found->first : "";
}

std::string escaped_for_html(std::string_view text) {
  static const std::map<char, const char*> entities{
      {'&', "&amp;"}, {'<', "&lt;"}, {'>', "&gt;"}, {'"', "&quot;"}, {'\'', "&#39;"}};
  std::string escaped;
  for (const char letter : printable(text)) {
    const auto entity = entities.find(letter);
    escaped += entity == entities.end() ? std::string(1, letter) : entity->second;
  }
  return escaped;
}

}  // namespace fluxlab::host
