"""What scripts/check_install.sh runs in each clean environment, with the path of adult.csv."""

import subprocess
import sys
from importlib.metadata import version
from pathlib import Path

import numpy as np
import pandas as pd

import svrsqp

package = Path(svrsqp.__file__).parent
assert package.is_relative_to(sys.prefix), package
assert (package / "py.typed").exists() and (package / "_core.pyi").exists()
assert svrsqp.__version__ == version("svrsqp")

table = pd.read_csv(sys.argv[1])
features, income = table.drop(columns="income"), table["income"]
parity = 'mean(prediction where sex == "Female") = mean(prediction where sex == "Male")'
model = svrsqp.ConstrainedLogisticRegression(l2=1e-4, constraints=[parity]).fit(features, income)
accuracy = model.score(features, income)
print(f"objective {model.objective_:.8f}, multiplier {model.multipliers_[0]:.6f}, {accuracy=:.4f}")
assert abs(model.objective_ - 0.36019781) < 1e-7
assert abs(model.multipliers_[0] + 0.371787) < 1e-5
assert abs(accuracy - 0.8354) < 1e-4

model.save("model.json")
command = Path(sys.prefix, "bin", "svrsqp")
subprocess.run([command, "predict", "model.json", sys.argv[1], "--output", "out.csv"], check=True)
predicted = pd.read_csv("out.csv")["prediction"]
np.testing.assert_allclose(predicted, model.predict_proba(features)[:, 1], rtol=1e-9)
