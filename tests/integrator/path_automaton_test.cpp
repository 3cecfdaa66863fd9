#include <regex>

#include "integrator/aov/lpe_automaton.h"
#include "tests/support/statistics.h"

namespace scrim {
namespace {

const PathEvents events({"default", "key"});

/// One letter for each event, so that the standard library's expressions can judge the same paths.
const std::map<char, int> letters{{'d', 0}, {'b', 2}, {'g', 4},  {'m', 5}, {'c', 6},
                                  {'f', 8}, {'t', 9}, {'s', 10}, {'v', 12}};
const std::map<char, int> ends{{'L', PathEvents::end(0, Source::light)},
                               {'K', PathEvents::end(1, Source::light)},
                               {'O', PathEvents::end(0, Source::object)},
                               {'E', PathEvents::end(0, Source::environment)}};

void expect_same_paths(const std::string& expression, const std::string& pattern) {
    const LpeAutomaton automaton({{"test", expression}}, events);
    const std::regex truth(pattern);
    int matches = 0;
    const std::function<void(const std::string&, Int)> extend = [&](const std::string& so_far,
                                                                    Int state) {
        for (const auto& [letter, end] : ends) {
            const bool is_match = automaton.outcome(state, end)[0] == 0;
            ASSERT_EQ(is_match, std::regex_match(so_far + letter, truth))
                << expression << " on " << so_far << letter;
            matches += int(is_match);
        }
        if (so_far.size() == 4) return;
        for (const auto& [letter, event] : letters)
            extend(so_far + letter, automaton.after(state, event));
    };
    extend("", LpeAutomaton::start);
    EXPECT_GT(matches, 0) << expression;
}

TEST(LpeAutomaton, AgreesWithRegularExpressionsOnAllShortPaths) {
    expect_same_paths("C<RD>L", "d[LKE]");
    expect_same_paths("C.*", ".*");
    expect_same_paths(".*<L.'key'>", ".*K");
    expect_same_paths("C [SG]* D+ [LO]", "[gmcft]*[dbs]+.");
    expect_same_paths("C(<R[GS]>|<TS>){2,3}B", "[gmct]{2,3}E");
    expect_same_paths("C(DV?)+O | CV{2,}<L'default'>", "([dbs]v?)+O|v{2,}[LE]");
    expect_same_paths("C[^T]<..[^'specular''sss']>.", "[dgmcv][dbcftv].");
    expect_same_paths("C'specular_2'(R*T)*D{0}L", "c([dgmc]*[bfts])*[LKE]");
    expect_same_paths("C[<RD><T.>]{2}.", "[dbfts]{2}.");
}

TEST(LpeAutomaton, TakesAllThatOslsGrammarHas) {
    expect_same_paths("<Cx>D<Lx>", "[dbs][LKE]");
    expect_same_paths("C<.[^x]><.x><>", "[^v]v.");
    expect_same_paths("C<(R|V)[xD]>()L", "[dv][LKE]");
    expect_same_paths("C[(DV)S+[G]]O", "([dbs]v|[mt]+|[gcf])O");
}

std::string fault_in(const std::string& expression) {
    try {
        const LpeAutomaton automaton({{"test", expression, {"--path"}}}, events);
    } catch (const InputError& error) {
        return error.what();
    }
    return "";
}

TEST(LpeAutomaton, PointsAtTheFault) {
    using testing::HasSubstr;
    for (const auto& [expression, position] : {std::pair("C<RX>L", 4),
                                               {"C(DL", 5},
                                               {"CD)L", 3},
                                               {"C[DG", 5},
                                               {"C**", 3},
                                               {"", 1},
                                               {"CD|", 4},
                                               {"CD{3,2}L", 7},
                                               {"C'key", 2},
                                               {"C<RD", 5},
                                               {"C[]L", 3},
                                               {"CD{99999999999}", 7}})
        EXPECT_THAT(fault_in(expression),
                    HasSubstr("at position " + std::to_string(position) + ":"))
            << expression;
    EXPECT_THAT(fault_in("C<L.'kye'>"), HasSubstr("volume, default, key"));
    EXPECT_THAT(fault_in("C.*D.{20}L"), HasSubstr("remember too much"));
    EXPECT_THAT(fault_in("<............>.+....S........................."),
                HasSubstr("remember too much"));
    EXPECT_THAT(fault_in("C((D{999}){999}){999}"), HasSubstr("repeats too much"));
    EXPECT_THAT(fault_in(std::string(5000, '(')), HasSubstr("nest too deeply"));
}

}  // namespace
}  // namespace scrim
