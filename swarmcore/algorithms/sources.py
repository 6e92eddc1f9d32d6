"""The six papers, as the algorithms and the Papers page cite them."""

MEMETIC = (
    "Li Zhiyong, Li Lingling, Wang Xiang and Wang Yan, a chaotic artificial bee colony in a memetic framework "
    "(基于Memetic框架的混沌人工蜂群算法)"
)
TABU = (
    "Luo Jun and Li Yan, Artificial bee colony algorithm with chaotic-search strategy, "
    "Control and Decision, 2010, no. 12, p. 1913"
)
VECTOR = "The vector-perturbation artificial bee colony, VABC (our copy has no title page)"
RESILIENT = "Chaos-based resilient particle swarm optimisation, CRPSO (our copy has no title page)"
BEE_ANT = "He Zongyao et al., an adaptive bee colony–ant colony algorithm (蜂群—蚁群自适应优化算法)"
WIENER = "Adaptive cloud-model PSO, ACMPSO, for Wiener model identification (we have only its last pages)"
