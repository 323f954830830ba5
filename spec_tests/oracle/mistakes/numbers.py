"""A count that is off by one, a tolerance that is a little off, or another default."""

from spec_tests.oracle.mistakes.registry import wrong_number

wrong_number("table_test/moments-four-cases", "most_cases_without_moments", 4)

wrong_number("signs/inside-the-tie-with-the-mean", "value_tie", 0.8e-10)
wrong_number("signs/outside-the-tie-with-the-mean", "value_tie", 1.2e-10)
wrong_number("signs/four-and-five-ulp", "ulps", 3, 5)
wrong_number("signs/missing-is-minus", "missing_response_sign", 1)
wrong_number("signs/one-response", "normalize", True)

wrong_number("lowess/anchors-a-hundredth-apart", "anchor_spacing", 0.0099, 0.0102)
wrong_number("lowess/times-too-close-for-a-line", "least_spread", 0.0009, 0.0011)
wrong_number("lowess/cut-offs-of-the-tricube", "full_weight", 0.0008, 0.0012)
wrong_number("lowess/cut-offs-of-the-bisquare", "no_weight", 0.9988, 1)
wrong_number("lowess/scale-inside-1e-7-of-the-mean-residual", "negligible_scale", 0)
wrong_number("lowess/scale-outside-1e-7-of-the-mean-residual", "negligible_scale", 1.1e-7)
wrong_number("lowess/scale-outside-1e-10-of-the-range", "rounding_share", 1.1e-10)
wrong_number("lowess/scale-outside-64-ulp", "rounding_ulps", 128)

wrong_number("kernel/500-times", "most_times", 499)
wrong_number("kernel/501-times", "most_times", 501, 10**9)
wrong_number("kernel/501-times", "kernel_spacing", 0.09, 0.125)

wrong_number("curve_signs/just-under-half-one-value", "usual_rounds", 2, 4)
wrong_number("curve_signs/default-span-of-99-points", "span", 0.6666)
wrong_number("curve_signs/default-span-of-100-points", "span", 0.67)
wrong_number("curve_signs/one-visit-per-interval", "intervals", 4)
wrong_number("curve_signs/even-count-is-plus", "interval_tie", -1)

wrong_number("select/p-of-0.02499", "level", 0.0499)
wrong_number("select/p-of-0.02507", "level", 0.0502)
wrong_number("select/inside-the-tie-of-log-p", "log_p_tie", 0.7e-10)
wrong_number("select/outside-the-tie-of-log-p", "log_p_tie", 1.3e-10)
wrong_number("select/interaction", "interactions", False)

wrong_number("numeric_split/default-min-leaf", "min_leaf", 9, 11)
wrong_number("numeric_split/inside-the-tie-of-gains", "gain_tie", 0.8e-10)
wrong_number("numeric_split/outside-the-tie-of-gains", "gain_tie", 1.2e-10)

wrong_number("categorical_split/11-categories-two-classes", "most_for_subsets", 10)
wrong_number("categorical_split/12-categories-two-classes", "most_for_subsets", 12)
wrong_number("categorical_split/21-categories-two-classes", "most_classes_to_order", 1)
wrong_number("categorical_split/12-categories-three-classes", "most_classes_to_order", 3)
wrong_number("categorical_split/21-categories-three-classes", "most_classes_to_order", 3)
wrong_number("categorical_split/20-categories-three-classes", "most_unmerged", 19)
wrong_number("categorical_split/20-categories-11-classes", "most_unmerged", 19)
wrong_number("categorical_split/21-categories-three-classes", "most_unmerged", 21)
wrong_number("categorical_split/21-categories-11-classes", "most_classes_to_merge", 10)
wrong_number("categorical_split/21-categories-12-classes", "most_classes_to_merge", 12)

wrong_number("categorical_split/nearly-equal-scores", "score_tie", 1e-6)

wrong_number("pair_split/nine-cuts-where-eight-are-due", "least_cuts", 8, 10)
wrong_number("pair_split/a-hundred-cuts", "cuts_in_the_root", 99, 101)
wrong_number("pair_split/ten-cuts", "cuts_in_the_root", 99, 110)
wrong_number("pair_split/a-fraction-short-of-ten-cuts", "cuts_in_the_root", 105)
wrong_number("pair_split/5-categories-first", "most_for_subsets_first", 4)
wrong_number("pair_split/6-categories-first", "most_for_subsets_first", 6)
wrong_number("pair_split/3-categories-below", "most_for_subsets_below", 3)
wrong_number("pair_split/11-categories-first", "most_with_two_classes_first", 10)
wrong_number("pair_split/12-categories-first", "most_with_two_classes_first", 12)
wrong_number("pair_split/11-categories-below", "most_with_two_classes_below", 10)
wrong_number("pair_split/12-categories-below", "most_with_two_classes_below", 12)

wrong_number("grow/default-max-depth", "max_depth", 10, 29, 31)
wrong_number("prune/inside-the-tie-of-links", "link_tie", 0.8e-10)
wrong_number("prune/outside-the-tie-of-links", "link_tie", 1.2e-10)
wrong_number("folds/default-ten", "folds", 9, 11)
wrong_number("folds/default-ten", "seed", 1)
wrong_number("choose/inside-the-tie-of-errors", "error_tie", 0.8e-10)
wrong_number("choose/outside-the-tie-of-errors", "error_tie", 1.2e-10)
