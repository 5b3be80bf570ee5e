# ctop-pipeline batch configs/experiments.yaml
# The usual experiments on inexact distances. Each job takes the true distances
# of its input up to the cutoff, makes them worse, and reports the RMSD to the
# truth in summary.csv. Put your own structures in place of peptide.pdb.
out: results/experiments

defaults:
  format: none
  seed: 1..3
  timeout: 5m

jobs:
  # Sparse bounds, after Leung and Toh (2009): 30% of the distances under 6 Å.
  - name: disco
    input: peptide.pdb
    atoms: heavy
    keep: 0.3
    noise: [0.1, 0.2]
    noise-model: [bounds, uniform-bounds]

  # Each distance d becomes d·|1 + noise·z|.
  - name: noisy
    input: peptide.pdb
    atoms: heavy
    fit: true
    keep: [0.5, 1]
    noise: [0.01, 0.05, 0.1]

  # Gross errors on top of the noise.
  - name: outliers
    input: peptide.pdb
    atoms: heavy
    fit: true
    noise: 0.01
    outliers: [0.01, 0.05]

  # A sensor network with four anchors, and about 15 neighbours in radio range.
  - name: sensors
    input: sensors.csv
    anchors: sensor-anchors.csv
    k: 2
    cutoff: 0.25
    fit: true
    noise: [0.01, 0.05, 0.1]
