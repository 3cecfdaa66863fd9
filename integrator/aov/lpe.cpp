#include "integrator/aov/lpe.h"

#include <functional>

#include "core/io/text.h"
#include "integrator/aov/aov_names.h"

namespace scrim {
namespace {

constexpr size_t most_nodes = 20'000;
constexpr int most_repeats = 1000;
constexpr int deepest_nesting = 100;

constexpr std::string_view event_types = "CRTVLOB";
constexpr std::string_view scattering_types = "DGSsx";

using EventSet = std::vector<bool>;

void combine(EventSet& set, const EventSet& other, auto operation) {
    std::transform(set.begin(), set.end(), other.begin(), set.begin(), operation);
}

/// Each rule builds on from a node that it is given, and returns the node where it ends.
class ExpressionParser {
public:
    ExpressionParser(const Lpe& source, const PathEvents& events, ExpressionGraph& graph)
        : source_(source), text_(source.text), events_(events), graph_(graph) {}

    int whole() {
        const int end = alternatives(0);
        if (peek() != '\0' || at_ < text_.size()) fail("nothing is open for this to close");
        return end;
    }

private:
    int alternatives(int from) {
        descend();
        const int end = new_node();
        do {
            int reached = repetition(from);
            while (peek() != '\0' && peek() != '|' && peek() != ')') reached = repetition(reached);
            link(reached, end);
        } while (take('|'));
        --depth_;
        return end;
    }

    int repetition(int from) {
        const size_t start = at_;
        const int entry = new_node();
        const int exit = atom(entry);
        const auto [least, most] = repeat_counts();
        const size_t after = at_;
        const int end = new_node();
        if (most != 0) link(from, entry);
        if (least == 0) link(from, end);

        // Further copies are made by reading the atom again.
        int last_entry = entry;
        int reached = exit;
        for (int count = 1; count < std::max(least, most); ++count) {
            if (count >= least) link(reached, end);
            at_ = start;
            link(reached, last_entry = new_node());
            reached = atom(last_entry);
        }
        if (most < 0) link(reached, last_entry);
        link(reached, end);
        at_ = after;
        return end;
    }

    /// The most is -1 for no limit.
    std::pair<int, int> repeat_counts() {
        if (take('*')) return {0, -1};
        if (take('+')) return {1, -1};
        if (take('?')) return {0, 1};
        if (!take('{')) return {1, 1};
        const int least = count();
        const int most = !take(',') ? least : peek() == '}' ? -1 : count();
        if (most >= 0 && most < least) fail("the second count is below the first");
        expect('}');
        return {least, most};
    }

    int count() {
        if (std::isdigit(static_cast<unsigned char>(peek())) == 0) fail("expected a number");
        int value = 0;
        for (; at_ < text_.size() && text_[at_] >= '0' && text_[at_] <= '9'; ++at_) {
            value = 10 * value + (text_[at_] - '0');
            if (value > most_repeats)
                fail("a count can be " + std::to_string(most_repeats) + " at most");
        }
        return value;
    }

    int atom(int from) {
        if (take('(')) {
            if (take(')')) return from;
            const int end = alternatives(from);
            expect(')');
            return end;
        }
        const size_t start = at_;
        if (take('[') && peek() != '^') return list(from);
        at_ = start;
        EventSet matched = one_event("CRTVLOBDGSsx", true);
        const int end = new_node();
        graph_.nodes[from].events = std::move(matched);
        graph_.nodes[from].next = end;
        return end;
    }

    /// As in OSL, what square brackets list may be more than single events.
    int list(int from) {
        descend();
        const int end = new_node();
        do {
            if (peek() == '\0') expect(']');
            link(repetition(from), end);
        } while (!take(']'));
        --depth_;
        return end;
    }

    void descend() {
        if (++depth_ > deepest_nesting) fail("brackets nest too deeply");
    }

    /// A dot, a set, alternatives, or one item.
    EventSet one_event(std::string_view letters, bool allows_tuples) {
        if (take('.')) return matching([](const PathEvent&) { return true; });
        const bool is_set = take('[');
        if (!is_set && !take('(')) return item(letters, allows_tuples);
        descend();
        const bool is_negated = is_set && take('^');
        EventSet any(events_.size());
        do {
            if (peek() == '\0') expect(is_set ? ']' : ')');
            combine(any, one_event(letters, allows_tuples), std::logical_or());
        } while (is_set ? !take(']') : take('|'));
        if (!is_set) expect(')');
        --depth_;
        if (is_negated) any.flip();
        return any;
    }

    EventSet item(std::string_view letters, bool allows_tuples) {
        if (allows_tuples && take('<')) return tuple();
        if (peek() == '\'') return label();
        const char letter = peek();
        if (letter == '\0' || letters.find(letter) == std::string_view::npos) {
            fail("expected " + (letters.empty() ? "" : "one of " + std::string(letters) + ", ") +
                 "a dot or a label in single quotes");
        }
        ++at_;
        return matching([&](const PathEvent& event) {
            return event.scattering == (letter == 'x' ? ' ' : letter) ||
                   event.types.find(letter) != std::string::npos;
        });
    }

    /// Within angle brackets: a type, then a kind of scattering, then labels.
    EventSet tuple() {
        if (take('>')) return EventSet(events_.size(), true);
        EventSet all = one_event(event_types, false);
        for (std::string_view letters = scattering_types; !take('>'); letters = "") {
            if (peek() == '\0') expect('>');
            combine(all, one_event(letters, false), std::logical_and());
        }
        return all;
    }

    EventSet label() {
        const size_t end = text_.find('\'', at_ + 1);
        if (end == std::string::npos) fail("this quote is never closed");
        const std::string name = safe_name(text_.substr(at_ + 1, end - at_ - 1));
        const std::vector<std::string> known = events_.labels();
        if (std::ranges::find(known, name) == known.end())
            fail("no lobe or light group is called " + in_quotes(name) + "; there are " +
                 join(known));
        at_ = end + 1;
        return matching([&](const PathEvent& event) { return event.label == name; });
    }

    EventSet matching(const std::function<bool(const PathEvent&)>& matches) const {
        EventSet set(events_.size());
        for (int index = 0; index < events_.size(); ++index) set[index] = matches(events_[index]);
        return set;
    }

    int new_node() {
        if (graph_.nodes.size() == most_nodes) fail("this repeats too much");
        graph_.nodes.emplace_back();
        return int(graph_.nodes.size()) - 1;
    }

    void link(int from, int to) { graph_.nodes[from].skips.push_back(to); }

    char peek() {
        at_ = std::min(text_.find_first_not_of(" \t\r\n", at_), text_.size());
        return text_[at_];
    }

    bool take(char wanted) {
        if (peek() != wanted) return false;
        ++at_;
        return true;
    }

    void expect(char wanted) {
        if (!take(wanted)) fail(std::string("expected \"") + wanted + '"');
    }

    [[noreturn]] void fail(const std::string& problem) const {
        std::string shown = text_;
        std::ranges::replace_if(
            shown, [](unsigned char c) { return c < ' '; }, ' ');
        throw InputError(source_.where, "in the expression for " + in_quotes(source_.name) +
                                            ", at position " + std::to_string(at_ + 1) + ": " +
                                            problem + "\n    " + shown + "\n    " +
                                            std::string(at_, ' ') + "^");
    }

    const Lpe& source_;
    const std::string& text_;
    const PathEvents& events_;
    ExpressionGraph& graph_;
    size_t at_ = 0;
    int depth_ = 0;
};

}  // namespace

void ExpressionGraph::add(const Lpe& expression, const PathEvents& events) {
    last_nodes.push_back(ExpressionParser(expression, events, *this).whole());
}

}  // namespace scrim
