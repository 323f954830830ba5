"""The first linear discriminant coordinate of a categorical predictor, as procedure A.1 has it."""

import numpy as np


def discriminant_coordinate(category_of_case, class_of_case, categories):
    """The coordinate of each category, with variance 1 over the cases; and all the eigenvalues.

    The coordinate is determined, up to its sign, only if the first eigenvalue stands alone.
    """
    dummies = np.array([[value == c for c in categories] for value in category_of_case], float)
    centre = dummies.mean(axis=0)
    variances, directions = np.linalg.eigh(np.cov(dummies.T, bias=True))
    positive = variances > 1e-12
    # Scaled to unit variance, so that between-class over total variance is a plain eigenproblem.
    projection = directions[:, positive] / np.sqrt(variances[positive])
    projected, classes = (dummies - centre) @ projection, np.array(class_of_case)
    class_means = np.array([projected[classes == label].mean(axis=0) for label in classes])
    eigenvalues, axes = np.linalg.eigh(class_means.T @ class_means / len(classes))
    coordinate = (np.eye(len(categories)) - centre) @ projection @ axes[:, -1]
    leading = next(score for score in coordinate if abs(score) > 1e-9)
    return list(-np.sign(leading) * coordinate), [*eigenvalues[::-1], 0.0]
