#include "framework/report/markup.hpp"

#include <algorithm>
#include <functional>
#include <map>
#include <optional>
#include <utility>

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
  static const Dictionary entries{
      {"mathrm", R"(<span class="upright">#</span>)"}, {"mathsf", R"(<span class="upright">#</span>)"},
      {"mathbf", R"(<b class="upright">#</b>)"},       {"mathit", "#"},
      {"bar", R"(<span class="overlined">#</span>)"},  {"overline", R"(<span class="overlined">#</span>)"}};
  return entries;
}

/// Commands with one argument, and the combining marks that show them on a page.
const Dictionary& accents() {
  static const Dictionary entries = dictionary_of(
      "hat \u0302 widehat \u0302 tilde \u0303 widetilde \u0303 breve \u0306 dot \u0307 ddot \u0308 vec \u20D7");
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

/// A browser joins a mark only to a letter of the same element, so it follows the first letter and its other marks.
std::string with_mark(std::string html, const std::string& mark) {
  std::size_t at = 0;
  while (at < html.size() && (html[at] == '<' || html[at] == '&')) {
    at = html.find(html[at] == '<' ? '>' : ';', at) + 1;
  }
  const std::vector<std::string_view> rest = characters_of(std::string_view(html).substr(at));
  for (std::size_t i = 0; i < rest.size() && (i == 0 || rest[i].starts_with('\xCC') || rest[i] == "\u20D7"); ++i) {
    at += rest[i].size();
  }
  return html.insert(at, mark);
}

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

  bool is_at_script() { return peek() == '^' || peek() == '_' || peek() == '\''; }

  Typeset sequence() {
    Typeset all;
    while (peek() != '\0' && peek() != '}' && peek() != closer_) {
      const Typeset base = is_at_script() ? Typeset{"{}", ""} : atom();
      const Typeset attached = scripts();
      all.tex += base.tex + attached.tex;
      all.html += base.html + attached.html;
    }
    return all;
  }

  /// TeX allows one superscript, and a prime is one. So primes and a power are joined.
  Typeset scripts() {
    std::string seen;
    std::string above;
    Typeset all;
    while (is_at_script()) {
      const char sign = peek();
      take(sign);
      if (sign == '\'') {
        above += R"(\prime )";
        all.html += "′";
        continue;
      }
      if (seen.find(sign) != std::string::npos) {
        return fail();
      }
      seen += sign;
      const Typeset script = argument();
      above += sign == '^' ? script.tex : "";
      all.tex += sign == '_' ? "_" + script.tex : "";
      all.html += sign == '^' ? "<sup>" + script.html + "</sup>" : "<sub>" + script.html + "</sub>";
    }
    all.tex += above.empty() ? "" : "^{" + above + "}";
    return all;
  }

  /// Up to the closing bracket or brace.
  Typeset enclosed(char closer) {
    const char outer = std::exchange(closer_, closer);
    Typeset inner = sequence();
    closer_ = outer;
    // TeX drops the braces around a lone accented letter, and would then find the inner and outer scripts on it.
    const bool has_scripts = inner.tex.find_first_of("^_") != std::string::npos;
    inner.tex = (has_scripts && inner.tex.find('\\') != std::string::npos ? "{{}" : "{") + inner.tex + "}";
    return take(closer) ? inner : fail();
  }

  Typeset root() {
    const Typeset degree = take('[') ? enclosed(']') : Typeset{"{}", ""};
    const Typeset inner = argument();
    const bool is_square = degree.tex == "{}";
    return {R"(\sqrt)" + (is_square ? "" : "[" + degree.tex + "]") + inner.tex,
            (is_square ? "" : "&thinsp;<sup>" + degree.html + "</sup>") + R"(√<span class="overlined">)" + inner.html +
                "</span>"};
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
      parsed = enclosed('}');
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
      return {R"(\prime )", "′"};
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
    if (const auto accent = accents().find(name); accent != accents().end()) {
      const Typeset inner = argument();
      return {"\\" + name + inner.tex, with_mark(inner.html, accent->second)};
    }
    if (name == "sqrt") {
      return root();
    }
    if (name != "frac") {
      return fail();
    }
    const Typeset above = argument();
    const Typeset below = argument();
    return {R"(\frac)" + above.tex + below.tex, "<sup>" + above.html + "</sup>⁄<sub>" + below.html + "</sub>"};
  }

  std::string_view rest_;
  char closer_ = '}';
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
