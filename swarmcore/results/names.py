"""What the names in other people's tables tend to mean. Each pattern is for the `words` of a whole name."""

import functools
import re
import unicodedata
from collections.abc import Iterable

from swarmcore.results.finals import folded
from swarmcore.studies.spec import MAX_LABEL, check_label

_KIND = r"( ?(names?|id|idx|index|no|num|number|#))?"
ALGORITHM = rf"(algorithm|algo|alg|method|optimi[sz]er|solver)s?{_KIND}|label|算法"
MODEL = rf"(classifier|model|approach|technique|variant|strategy|(meta)?heuristic|config(uration)?|estimator)s?{_KIND}"
FUNCTION = rf"(\w+ )?(function|func|problem|benchmark)s?{_KIND}|(fun|fn|prob){_KIND}|f ?(id|no)|(obj)?fname|(测试)?函数"
CASE = rf"(data ?set|data|(n )?instance|task|(test )?case|env|environment)s?{_KIND}"
DIMENSION = r"dims?|dimensions?|dimensionality|d|n ?dims?|维度|维数"
RUN = rf"(\w+ )?(run|seed|trial|repeat|repetition|replicate|rep|execution|fold|resample){_KIND}|iid|experiment"
INDEX = r"index|idx|id|no|nr|#|s no|unnamed 0|column 1"
PROGRESS = r"(n ?|num )?(eval(uation)?s?|fe[sv]?|iter(ation)?s?|generations?|gen|epochs?|steps|milestone|checkpoint)"
TIME = r"(.* )?(time|runtime|seconds|secs?|cpu|elapsed|duration)(?! varying| based)( .*)?"
MEASURE = r"(metric|measure|indicator|statistic|stat|criterion|criteria)s?( name)?"

MEAN = r"mean|average|avg|ave|aver|平均值|均值"
SPREAD = r"std|sd|stdev|stddev|stderr|sem|variance|iqr|标准差|方差"
STATISTIC = rf"{MEAN}|{SPREAD}|median|best|worst|min|max|minimum|maximum|最优值|最差值"
SETTING = r"n|m|np|(\w+ )?size|pop(ulation)?|budget|noise|objectives|cities|nodes|classes|features|samples|[lu]b"
FEASIBLE, VIOLATION = r"(.* )?(in)?feasib(le|ility)\??", r"(.* )?(violations?|violated|maxcv)"
ASIDE = (
    rf"(.* )?({SPREAD}|rank|ranking|p ?val(ue)?|winner|wilcoxon)(?! varying| based)( .*)?"
    rf"|{TIME}|{PROGRESS}|{FEASIBLE}|{VIOLATION}|(n |num )?runs|count|status"
    r"|(global |known )?(optimum|optimal)( value)?|f ?(opt|min|\*)|opt|ideal|bks|best known"
)
"""Numbers that stand beside results."""

ERROR = r"(.* )?(errors?|err)"
VALUES = (
    r"best f|(final |best )?(value|result|error|fitness|cost|objective|score)",
    ERROR,
    r"(.* )?(value|fitness|objective|cost|loss|score|accuracy|acc|auc|reward|f ?best|best ?f|f ?val|fx)( .*)?",
    r"final|best|f|y",
)
"""Names for the column of results, the surest first."""

LARGER = (
    r"(.* )?(accuracy|accuracies|acc|auc|auroc|precision|recall|f1 score|f measure|r2|rewards?|returns?|profit"
    r"|revenue|hv|hypervolume|succ(ess)? rate|psnr|ssim|准确率)( .*)?"
)
SMALLER = r"(.* )?(errors?|err|loss|cost|gap|regret|r?mse|mae|igd\+?|time|runtime)( .*)?"
EITHER_WAY = r"(.* )?(scores?|quality|performance|utility|gain|yield|success|efficiency|throughput)( .*)?"
RESULT = "|".join([*VALUES[:3], "y", LARGER, SMALLER, EITHER_WAY])
MEASURED = f"{RESULT}|{ASIDE}"
"""A quantity of any kind, and so no algorithm or function."""

_SUMMARY_WORD = (
    rf"{STATISTIC}|total|sum|overall|final|rank|ranks|ranking|friedman|wilcoxon|test|p|value|wins?|ties?|loss(es)?"
    r"|better|worse|similar|equal|count|number|no|of|dev|deviation|standard|score|[wtlbse]|wtl|[-+−=≈~#]+"
)
SUMMARY = rf"(?!([wtlbsep]|test|value|no|standard|[-+−=≈~#])$)(({_SUMMARY_WORD})( |$))+"

A_RUN = r"(run|r|trial|seed|rep|repeat|fold|exp|execution) ?#? ?\d+"
A_DIMENSION = re.compile(r"(?:d(?:im)? ?=? ?)?(\d{1,9})(?:[.,]0+|[ -]?d)?", re.IGNORECASE)
_WITH_DIMENSION = re.compile(r"(?<![a-z\d])(?:d(?:im)?[ =_]?(\d{1,6})|(\d{1,6})-?d)(?![a-z\d])", re.IGNORECASE)
NO_NAME = r"\W*|true|false|yes|no|nan|\d{4} \d\d \d\d.*|(\d+ days? ?)?(\d+ \d\d \d\d( \d+)?)?|([-+e\d]+ ){4,}.*"
"""Marks, truth values, dates, durations and lists of numbers."""
A_STEP = r"(iter|iteration|gen|generation) ?\d+"
A_BENCHMARK = (
    r".*(sphere|rastrigin|ackley|rosenbrock|griewan|schwefel|schaffer|quartic|levy|zakharov|michalewicz|easom|branin"
    r"|himmelblau|eggholder|beale|booth|ellip|cigar|discus|weierstrass|penali[sz]ed|shekel|hartman|styblinski|alpine"
    r"|salomon|dixon|goldstein|matyas|camel).*"
)
"""Functions that are always minimised."""
_NUMBERED = r"(f|fn|fun|func|function|p|problem|g|tf|bf|dataset|instance|zdt|dtlz|wfg|uf) ?\d+( .*)?"
A_FUNCTION = rf"{_NUMBERED}|(cec|bbob).*\d|{A_BENCHMARK}"
AN_ALGORITHM = (
    r"(.* )?(\w*(pso|abc|gwo|woa|shade|cma|cmaes|nsga|bfgs)\w*|de|ga|sa|es|aco|acor|jade|j ?so|sca|ssa|hho|mfo|gsa|tlbo"
    r"|cs|fa|ba|svm|knn|rf|mlp|xgboost|random search|nelder mead|ours|proposed|baseline)( .*)?"
)
OWN = "|".join([AN_ALGORITHM, A_FUNCTION, A_RUN, A_STEP, STATISTIC, r"\d+"])
"""A name that a wide table's column of results may have."""


@functools.lru_cache(4096)
def words(name: str) -> str:
    """Folded and without brackets: ExecutionId is "execution id", and Std. Dev. is "std"."""
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z])|[()\[\]:/\\,%$↑↓]", " ", name[:200]).replace("±", " ± ")
    return re.sub(r"\b(std?|standard) dev(iation)?\b|\bs d\b", "std", folded(spaced))


@functools.lru_cache(4096)
def spelling(label: str) -> str:
    """Without what a slip of the hand changes: letter case, width, spaces, bold type and a full stop."""
    return " ".join(unicodedata.normalize("NFKC", label).casefold().replace("**", "").rstrip(".").split())


def as_label(name: object) -> str:
    # Our own CSV export guards text against spreadsheets with an apostrophe.
    return check_label("label", re.sub(r"^'(?=[=+\-@])", "", str(name))[:MAX_LABEL])


def means(name: str, pattern: str) -> bool:
    return bool(re.fullmatch(pattern, words(name)))


def share(names: Iterable[str], pattern: str) -> float:
    """Of the different names that are not empty."""
    distinct = set(names) - {""}
    return sum(means(name, pattern) for name in distinct) / max(len(distinct), 1)


def split_statistic(name: str) -> tuple[str, str]:
    """Reads "PSO (mean)" or "mean_PSO" as ("PSO", "mean"). Either part may be empty."""
    if means(name, rf"({STATISTIC})( ({SPREAD}|±)+)*"):
        return "", words(name).split()[0]
    statistic = rf"(?P<statistic>(?:std?|standard)[ ._]*dev(?:iation)?|{STATISTIC})"
    for pattern in (rf"(?P<rest>.+?)[ _.:(\[-]+{statistic}[.)\]]*", rf"{statistic}[ _.:(-]+(?P<rest>.+?)\)?"):
        if found := re.fullmatch(pattern, name[:200], re.IGNORECASE):
            return found["rest"], words(found["statistic"])
    if found := re.fullmatch(rf"(.+?)[ _]({MEAN}|median|best|worst)([ _].+)", name[:200], re.IGNORECASE):
        return found[1] + found[3], words(found[2])
    return name, ""


def split_measure(name: str) -> tuple[str, str]:
    """Reads "MST Time (ms)" as ("mst", "time"): whose it is, and what."""
    whose, _, measure = words(re.sub(r"[(\[].*", "", name)).rpartition(" ")
    return whose, measure


def dimensions(header: list[str]) -> list[tuple[str, str]]:
    """Reads "PSO_D10" and "PSO_D30" as ("PSO", "10") and ("PSO", "30"). Empty unless every name has a dimension."""
    found = [each for name in header if (each := _WITH_DIMENSION.search(name))]
    parts = [(_WITH_DIMENSION.sub("", each.string).strip(" _-.,:()[]"), each[1] or each[2]) for each in found]
    # D1, D2 and D3 are numbered things of any kind.
    return parts if len(parts) == len(header) > 1 and all(dim != "1" for _, dim in parts) else []
