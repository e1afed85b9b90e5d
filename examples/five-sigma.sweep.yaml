# A limit measured at 5σ, where about 6 of the 20 million datasets are false alarms.
name: Five sigma
noise: { kind: power-law, amplitudeNm: 130 }
companions: [{ separation: 4 }]
sampling: direct
datasets: 20000000
target: { fpr: 2.87e-7, tpr: 0.9 }
seed: 1
