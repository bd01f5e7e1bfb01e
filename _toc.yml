format: jb-book
root: book/preface.md
parts:
  - caption: I. Testing by shuffling
    chapters:
      - file: book/01-randomization.ipynb
      - file: book/02-other-nulls.ipynb
      - file: book/03-intervals-from-tests.ipynb
      - file: book/04-signs-and-runs.ipynb
      - file: book/05-ranks.ipynb
  - caption: II. Estimating by resampling
    chapters:
      - file: book/06-jackknife.ipynb
      - file: book/07-bootstrap.ipynb
      - file: book/08-bootstrap-intervals.ipynb
      - file: book/09-bca.ipynb
      - file: book/10-when-the-bootstrap-fails.ipynb
      - file: book/11-parametric-and-regression.ipynb
      - file: book/12-clusters-and-time-series.ipynb
  - caption: III. Judging predictions
    chapters:
      - file: book/13-cross-validation.ipynb
      - file: book/14-hat-matrix.ipynb
      - file: book/15-choosing-a-method.ipynb
  - caption: IV. Further methods
    chapters:
      - file: book/16-counts-and-blocks.ipynb
      - file: book/17-many-tests.ipynb
      - file: book/18-tests-in-a-regression.ipynb
      - file: book/19-fitted-models.ipynb
  - caption: Appendices
    chapters:
      - file: book/recipes.md
      - file: book/notation.md
      - file: book/scipy-and-r.ipynb
      - file: book/data-sets.ipynb
      - file: book/corrections.ipynb
      - file: book/api.md
      - file: book/bibliography.md
