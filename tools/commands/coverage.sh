# shellcheck shell=bash
# Run the unit tests under gcov, and fail below 98 % of the library's lines or 92 % of its branches.

LEAST_LINES=98
LEAST_BRANCHES=92

need_packages lcov libcmocka-dev
need_listed_packages tests/packages/*.txt
if grep -rn 'LCOV_EXCL' src include; then
    die "the library may not exclude lines from coverage"
fi

build coverage unit_tests
find build/coverage -name '*.gcda' -delete
quietly ctest --preset coverage --parallel "$JOBS" -R '^unit\.'

# The first capture makes a file that no test links count as not run.
lcov=(lcov --quiet --rc lcov_branch_coverage=1)
report=build/coverage/report
mkdir -p $report
quietly "${lcov[@]}" --capture --initial --directory build/coverage/src -o $report/none.info
quietly "${lcov[@]}" --capture --directory build/coverage/src -o $report/run.info
quietly "${lcov[@]}" -a $report/none.info -a $report/run.info -o $report/all.info
quietly "${lcov[@]}" --extract $report/all.info "$PWD/src/*" -o $report/src.info
quietly genhtml --quiet --branch-coverage $report/src.info -o $report
echo "dev: open $report/index.html"

awk -F: -v least_lines=$LEAST_LINES -v least_branches=$LEAST_BRANCHES '
    { total[$1] += $2 }
    function judge(name, hit, found, least) {
        printf "%-9s %d of %d, %.2f %% (at least %d %%)\n", name, hit, found, 100 * hit / found, least
        return 100 * hit < least * found
    }
    END {
        short = judge("lines", total["LH"], total["LF"], least_lines)
        exit short + judge("branches", total["BRH"], total["BRF"], least_branches)
    }' $report/src.info || die "coverage is too low"
