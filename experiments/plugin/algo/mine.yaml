# dedray run --config-dir experiments/plugin algo=mine
_target_: cross_entropy.CrossEntropy  # the file beside this folder, and the class in it
population: 200
elite_share: 0.1  # the best samples, which the distribution moves towards
learning_rate: 0.3
