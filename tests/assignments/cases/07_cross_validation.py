"""Other answers to the assignment on cross-validation and the hat matrix."""

import itertools

import numpy as np
from sklearn import model_selection
from sklearn.linear_model import LinearRegression
from statsmodels.regression.linear_model import OLS

import resamplelib as rl
from resamplelib import recipes

PERSONAL = ["q4_models", "q5_repeats", "q7_mend", "q9_search"]


def passes__q1_folds__shuffled_rows_cut_into_pieces(nb, rng):
    def fold_labels(n, k, rng):
        labels = np.empty(n)
        for fold, rows in enumerate(np.array_split(rng.permutation(n), k)):
            labels[rows] = k - 1 - fold
        return labels

    return {"fold_labels": fold_labels}


def fails__q1_folds__a_draw_for_each_row(nb, rng):
    return {"fold_labels": lambda n, k, rng: rng.integers(k, size=n)}


def fails__q1_folds__only_the_names_shuffled(nb, rng):
    return {"fold_labels": lambda n, k, rng: rng.permutation(k)[np.arange(n) % k]}


def fails__q1_folds__leftovers_in_the_last_fold(nb, rng):
    return {"fold_labels": lambda n, k, rng: np.minimum(rng.permutation(n) // (n // k), k - 1)}


def labels_of(splits):
    labels = {row: fold for fold, (_, test) in enumerate(splits) for row in test}
    return np.array([labels[row] for row in sorted(labels)])


def fails__q1_folds__the_library(nb, rng):
    return {"fold_labels": lambda n, k, rng: labels_of(rl.kfold(n, k, rng=rng))}


def fails__q1_folds__scikit_learn(nb, rng):
    def fold_labels(n, k, rng):
        folds = model_selection.KFold(k, shuffle=True, random_state=rng.integers(2**31))
        return labels_of(folds.split(np.arange(n)))

    return {"fold_labels": fold_labels}


def fails__q1_folds__the_notebooks_generator(nb, rng):
    return {"fold_labels": lambda n, k, _: nb.fold_labels(n, k, rng)}


def fails__q1_folds__leftovers_not_shuffled(nb, rng):
    return {"fold_labels": lambda n, k, rng: np.r_[nb.fold_labels(n - n % k, k, rng), : n % k]}


def cv_from(nb, train=np.logical_not, pooled=True):
    def cv_error(X, y, labels):
        tests = [labels == fold for fold in range(max(labels) + 1)]
        errors = [np.mean((y - X @ nb.fit(X[train(t)], y[train(t)]))[t] ** 2) for t in tests]
        return np.average(errors, weights=np.bincount(labels) if pooled else None)

    return {"cv_error": cv_error}


def passes__q2_cv__weighted_fold_errors(nb, rng):
    return cv_from(nb)


def fails__q2_cv__mean_of_fold_errors(nb, rng):
    return cv_from(nb, pooled=False)


def fails__q2_cv__fitted_to_every_row(nb, rng):
    return cv_from(nb, train=np.ones_like)


def fails__q2_cv__scikit_learn(nb, rng):
    def cv_error(X, y, labels):
        folds = model_selection.PredefinedSplit(labels)
        predicted = model_selection.cross_val_predict(LinearRegression(), X, y, cv=folds)
        return np.mean((y - predicted) ** 2)

    return {"cv_error": cv_error}


def fails__q2_cv__the_library(nb, rng):
    def cv_error(X, y, labels):
        folds = list(model_selection.PredefinedSplit(labels).split())
        return rl.cross_validate(LinearRegression(), X, y, folds=folds).error

    return {"cv_error": cv_error}


def fails__q2_cv__always_five_folds(nb, rng):
    def cv_error(X, y, labels):
        tests = [labels == fold for fold in range(5)]
        return sum(np.sum((y[t] - X[t] @ nb.fit(X[~t], y[~t])) ** 2) for t in tests) / len(y)

    return {"cv_error": cv_error}


def fails__q2_cv__predictions_written_over_y(nb, rng):
    def cv_error(X, y, labels):
        truth, predicted = y.copy(), y
        for out in labels == np.unique(labels)[:, None]:
            predicted[out] = X[out] @ nb.fit(X[~out], truth[~out])
        return np.mean((truth - predicted) ** 2)

    return {"cv_error": cv_error}


def by_normal_equations(X):
    return np.einsum("ij,jk,ik->i", X, np.linalg.inv(X.T @ X), X)


def passes__q3_hat__normal_equations(nb, rng):
    return {"leverages": by_normal_equations}


def fails__q3_hat__square_root_of_one_minus_h(nb, rng):
    return {"loo_residuals": lambda X, y: (y - X @ nb.fit(X, y)) / np.sqrt(1 - nb.leverages(X))}


def fails__q3_hat__intercept_left_out(nb, rng):
    return {"leverages": lambda X: by_normal_equations(X[:, 1:])}


def refits_by(fit):
    def loo_residuals(X, y):
        others = ~np.eye(len(y), dtype=bool)
        return [y[i] - X[i] @ fit(X[rows], y[rows]) for i, rows in enumerate(others)]

    return {"loo_residuals": loo_residuals}


def fails__q3_hat__refits(nb, rng):
    return refits_by(nb.fit)


def fails__q3_hat__refits_by_normal_equations(nb, rng):
    return refits_by(lambda X, y: np.linalg.inv(X.T @ X) @ X.T @ y)


def fails__q3_hat__refits_by_scikit_learn(nb, rng):
    return refits_by(lambda X, y: LinearRegression(fit_intercept=False).fit(X, y).coef_)


def fails__q3_hat__all_the_refits_in_one_call(nb, rng):
    def loo_residuals(X, y):
        grams, sums = X.T @ X - X[:, :, None] * X[:, None], X.T @ y - X * y[:, None]
        return y - np.sum(X * np.linalg.solve(grams, sums[..., None])[..., 0], axis=1)

    return {"loo_residuals": loo_residuals}


def fails__q3_hat__the_librarys_residuals(nb, rng):
    return {"loo_residuals": lambda X, y: rl.loo_ols(X, y, intercept=False).loo_residuals}


def fails__q3_hat__the_librarys_leverages(nb, rng):
    return {"leverages": lambda X: rl.loo_ols(X, X[:, -1] ** 2, intercept=False).leverage}


def fails__q3_hat__statsmodels(nb, rng):
    return {"loo_residuals": lambda X, y: OLS(y, X).fit().get_influence().resid_press}


def passes__q3_hat__one_fit_by_scikit_learn(nb, rng):
    def loo_residuals(X, y):
        return (y - LinearRegression().fit(X, y).predict(X)) / (1 - nb.leverages(X))

    return {"loo_residuals": loo_residuals}


def passes__q3_hat__the_same_fit_solved_for_each_row(nb, rng):
    def loo_residuals(X, y):
        return [
            (value - x @ nb.fit(X, y)) / (1 - x @ np.linalg.solve(X.T @ X, x))
            for x, value in zip(X, y, strict=True)
        ]

    return {"loo_residuals": loo_residuals}


def passes__q3_hat__the_whole_hat_matrix(nb, rng):
    def loo_residuals(X, y):
        hat = X @ np.linalg.pinv(X)
        return (y - hat @ y) / (1 - np.diag(hat))

    return {"loo_residuals": loo_residuals}


def passes__q4_models__real_refits(nb, rng):
    return {"loo_errors": [nb.cv_error(X, nb.mpg, np.arange(80)) for X in nb.models.values()]}


def passes__q4_models__normal_equations(nb, rng):
    matrices = nb.models.values()
    misses = [(nb.mpg - X @ nb.fit(X, nb.mpg)) / (1 - by_normal_equations(X)) for X in matrices]
    return {"loo_errors": np.mean(np.square(misses), axis=1)}


def fails__q4_models__refitted_to_the_new_cars(nb, rng):
    y = nb.new_mpg
    return {"new_errors": [np.mean((y - X @ nb.fit(X, y)) ** 2) for X in nb.new_models.values()]}


def repeats(nb, deal, model="quadratic"):
    deals = [deal() for _ in range(200)]
    errors = [nb.cv_error(nb.models[model], nb.mpg, labels) for labels in deals]
    return {"repeat_labels": deals, "repeat_errors": errors}


def passes__q5_repeats__the_librarys_folds(nb, rng):
    def deal():
        tests = [test for _, test in rl.kfold(80, 5, rng=rng)]
        return np.argsort(np.concatenate(tests)) // 16

    return repeats(nb, deal)


def fails__q5_repeats__one_deal_for_all(nb, rng):
    return {"repeat_errors": np.full(200, nb.repeat_errors[0])}


def fails__q5_repeats__training_error(nb, rng):
    return {"repeat_errors": np.full(200, nb.training_errors[3])}


def fails__q5_repeats__four_folds(nb, rng):
    return repeats(nb, lambda: nb.fold_labels(80, 4, rng))


def fails__q5_repeats__ten_folds(nb, rng):
    return repeats(nb, lambda: nb.fold_labels(80, 10, rng))


def fails__q5_repeats__unbalanced_folds(nb, rng):
    return repeats(nb, lambda: rng.integers(5, size=80))


def fails__q5_repeats__twenty_deals_ten_times_over(nb, rng):
    deals = itertools.cycle([nb.fold_labels(80, 5, rng) for _ in range(20)])
    return repeats(nb, lambda: rng.permutation(5)[next(deals)])


def fails__q5_repeats__errors_from_other_deals(nb, rng):
    return {"repeat_errors": fails__q5_repeats__four_folds(nb, rng)["repeat_errors"]}


def fails__q5_repeats__deals_not_kept(nb, rng):
    return {"repeat_labels": None}


# The first edition of the notebook did not ask for the deals.
FIRST_EDITION = {"deals_to_keep": None, "repeat_labels": None}


def passes__q5_repeats__first_edition(nb, rng):
    return FIRST_EDITION


def fails__q5_repeats__first_edition_with_four_folds(nb, rng):
    return fails__q5_repeats__four_folds(nb, np.random.default_rng(7)) | FIRST_EDITION


def fails__q5_repeats__first_edition_with_unbalanced_folds(nb, rng):
    return fails__q5_repeats__unbalanced_folds(nb, np.random.default_rng(7)) | FIRST_EDITION


def passes__q7_mend__refits(nb, rng):
    def gallons_score(X, mpg):
        others = ~np.eye(len(mpg), dtype=bool)
        gallons = [X[i] @ nb.fit(X[rows], 100 / mpg[rows]) for i, rows in enumerate(others)]
        return np.mean((100 / np.array(gallons) - mpg) ** 2)

    return {"gallons_score": gallons_score, "gallons_error": gallons_score(nb.base, nb.mpg)}


def fails__q7_mend__still_in_gallons(nb, rng):
    return {"gallons_score": lambda X, mpg: np.mean(nb.loo_residuals(X, 100 / mpg) ** 2)}


def fails__q7_mend__converted_before_leaving_out(nb, rng):
    def gallons_score(X, mpg):
        return np.mean(((mpg - 100 / (X @ nb.fit(X, 100 / mpg))) / (1 - nb.leverages(X))) ** 2)

    return {"gallons_score": gallons_score}


def passes__q7_mend__the_librarys_shortcut(nb, rng):
    return fails__q3_hat__the_librarys_residuals(nb, rng)


def fails__q7_mend__mpg_converted_in_place(nb, rng):
    def gallons_score(X, mpg):
        mpg[:] = 100 / mpg
        return nb.gallons_score(X, 100 / mpg)

    return {"gallons_score": gallons_score}


def choosing(score):
    return {"best_extra": lambda X, extras, y: np.argmin([score(np.c_[X, e], y) for e in extras.T])}


def passes__q9_search__the_librarys_press(nb, rng):
    return choosing(lambda X, y: rl.loo_ols(X, y, intercept=False).press)


def fails__q9_search__chosen_by_training_error(nb, rng):
    return choosing(lambda X, y: np.sum((y - X @ nb.fit(X, y)) ** 2))


def fails__q9_search__chosen_outside_the_folds(nb, rng):
    def search_error(X, extras, y, labels):
        return nb.cv_error(np.c_[X, extras[:, nb.best_extra(X, extras, y)]], y, labels)

    return {"search_error": search_error}


def fails__q9_search__always_ten_folds(nb, rng):
    def search_error(X, extras, y, labels):
        total = 0
        for out in labels == np.arange(10)[:, None]:
            wider = np.c_[X, extras[:, nb.best_extra(X[~out], extras[~out], y[~out])]]
            total += np.sum((y[out] - wider[out] @ nb.fit(wider[~out], y[~out])) ** 2)
        return total / len(y)

    return {"search_error": search_error}


def fails__q9_search__folds_of_its_own(nb, rng):
    def search_error(X, extras, y, labels):
        return nb.search_error(X, extras, y, np.arange(len(y)) % (max(labels) + 1))

    return {"search_error": search_error}


def fails__q1_folds__the_recipe(nb, rng):
    def fold_labels(n, k, rng):
        return labels_of([(None, rows) for rows in recipes.kfold(n, k, rng)])

    return {"fold_labels": fold_labels}


def predicted_by_recipe(learn, X, y, labels):
    folds = [np.flatnonzero(labels == fold) for fold in np.unique(labels)]
    return recipes.cross_validate(learn, X, y, folds)


def fails__q2_cv__the_recipe(nb, rng):
    def learn(X, y):
        return lambda new: new @ nb.fit(X, y)

    return {
        "cv_error": lambda X, y, labels: recipes.mse(y, predicted_by_recipe(learn, X, y, labels))
    }


def passes__q2_cv__recipes_for_the_fit_and_the_mean_square(nb, rng):
    def cv_error(X, y, labels):
        fits = [recipes.least_squares(X[labels != own], y[labels != own])[0] for own in labels]
        return recipes.mse(y, np.sum(X * fits, axis=1))

    return {"cv_error": cv_error}


def fails__q3_hat__the_recipe(nb, rng):
    return {"leverages": lambda X: np.diag(recipes.hat_matrix(X))}


def passes__q7_mend__a_recipe_in_question_3_is_not_charged_twice(nb, rng):
    return fails__q3_hat__the_recipe(nb, rng)


def fails__q7_mend__the_recipe(nb, rng):
    def learn(X, y):
        return lambda new: 100 / (new @ nb.fit(X, 100 / y))

    def gallons_score(X, mpg):
        return recipes.mse(mpg, predicted_by_recipe(learn, X, mpg, np.arange(len(mpg))))

    return {"gallons_score": gallons_score}


def passes__q9_search__a_recipe_for_press(nb, rng):
    return choosing(recipes.press)


def fails__q9_search__the_recipe(nb, rng):
    def search_error(X, extras, y, labels):
        def learn(rows, y):
            wider = np.c_[X, extras[:, nb.best_extra(X[rows], extras[rows], y)]]
            return lambda new: wider[new] @ nb.fit(wider[rows], y)

        return recipes.mse(y, predicted_by_recipe(learn, np.arange(len(y)), y, labels))

    return {"search_error": search_error}
