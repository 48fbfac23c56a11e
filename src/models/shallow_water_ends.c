/* The named ends of shallow water. Each picks its mode by solving the Riemann problem between the
 * flow just inside and its own control, so the modes pass into each other continuously.
 * Velocities here are outward: v at the end, and vi just inside it. */
#include "models/shallow_water.h"

const Formula shallow_water_end_definitions[] = {
    {"v", "outward * u"},
    {"hi", "h_inner"},
    {"vi", "outward * u_inner"},
    {"ci", "sqrt(g * hi)"},

    /* Less water than a film is dry. `some` keeps a depth clear of zero. */
    {"film", "1e-8 * scale"},
    {"some(d)", "max(d, film / 100)"},
    {"wave(d)", "sqrt(g * some(d))"},
    {"wet(d, m)", "d > film * (1 + 250 * m)"},
    {"parched(m)", "not wet(hi, -m) or vi + 2 * ci < -m * ci"},
    {"rushing(m)", "wet(hi, m) and vi > (1 + m) * ci"},

    /* The velocity behind the fan or bore that takes the flow inside to the depth d. */
    {"carried(d)", "vi - if(d < some(hi), 2 * (sqrt(g * max(d, 0)) - wave(hi)), "
                   "(d - some(hi)) * sqrt(g * (d + some(hi)) / (2 * d * some(hi))))"},
    {"stagnant", "if(hi > film / 100 and carried(0) > 0, "
                 "root(d, carried(d), 0, 2 * some(hi) + max(vi, 0) * sqrt(2 * some(hi) / g)), 0)"},
    {"critical", "max(vi + 2 * ci, 0)^2 / (9 * g)"},

    /* The depth behind a standing jump, and the depth at which a discharge is critical. */
    {"sequent(d, w)", "d / 2 * (sqrt(1 + 8 * w^2 / (g * some(d))) - 1)"},
    {"swept(m)", "1 + max(m, 50 * m)"}, /* a jump that stands at the end must not flicker */
    {"choking(discharge)", "cbrt(discharge^2 / g)"},
    {NULL, NULL},
};

/* clang-format off */
#define AT_DEPTH(depth) {depth, "outward * carried(" depth ")"}
#define DRY(fits) {"dry", fits, {"stagnant", "0"}, {"u = 0"}}
#define SUPERCRITICAL(name, fits) {name, fits, {"hi", "u_inner"}, {NULL}}
#define CHOKED(fits) {"choked", fits, AT_DEPTH("critical"), {"v = wave(h) # u = {out}sqrt({g} * h)"}}
#define PHI_OPTION {"phi", "concentration", NULL, SIGNED_VALUE}
#define DISCHARGE "v = law(h) # h * u = {in}{inflow}"
#define HELD_PHI "phi = given_phi # phi = {phi}"

static const NamedEnd wall = {
    .name = "wall",
    .modes = {{"wall", "1", {"stagnant", "0"}, {"u = 0"}}},
};

/* Benjamin (1968). */
static const NamedEnd front = {
    .name = "front",
    .options = {{"front", "Froude number", NULL, UNSIGNED_VALUE}},
    .definitions = {
        {"law(d)", "where(given_front, h, some(d)) * sqrt(g * max(d, 0))"},
        {"shy", "0.999999 * stagnant"}, /* rest is a second root if the law vanishes at full depth */
        {"met", "if(stagnant > 0, root(d, carried(d) = law(d), 0, "
                "if(law(shy) > carried(shy), shy, 1.01 * stagnant)), 0)"},
    },
    .modes = {{"front", "1", {"met", "outward * law(met)"}, {"u = x'", "v = law(h) # u = {out}{front} * sqrt({g} * h)"}}},
};

/* Where no depth is given, or the one given is not supercritical, a fast inflow is critical. */
static const NamedEnd inflow = {
    .name = "inflow",
    .options = {{"inflow", "discharge", NULL, SIGNED_VALUE}, {"depth", "depth", "1e300", POSITIVE_VALUE},
                PHI_OPTION},
    .definitions = {
        {"Q", "given_inflow"},
        {"jet", "some(min(given_depth, choking(Q)))"},
        {"behind", "sequent(jet, Q / jet)"},
        {"law(d)", "min(-Q / some(max(d, choking(Q) / 20)), wave(d))"},
        {"filled", "root(d, carried(d) = law(d), 0, 4 * max(stagnant, choking(Q), some(hi)))"},
        {"drawn", "root(d, carried(d) = law(d), min(critical, hi), 1.01 * stagnant)"},
    },
    .modes = {
        {"supercritical", "Q > 0 and wet(choking(Q), m) and behind * carried(behind) < -Q * (1 + m)",
         {"jet", "-outward * Q / jet"}, {"h = jet # h = the depth given, or the critical depth if that is less",
          "v = -Q / jet # h * u = {in}{inflow}", HELD_PHI}},
        {"subcritical", "Q >= 0", {"filled", "outward * law(filled)"}, {DISCHARGE, HELD_PHI}},
        DRY("parched(m)"),
        SUPERCRITICAL("overrun", "rushing(m) and hi * vi < -Q * (1 - m)"),
        CHOKED("vi < ci and -Q > critical * wave(critical) * (1 + m)"),
        {"withdrawing", "1", AT_DEPTH("drawn"), {DISCHARGE}},
    },
};

/* Water that enters faster than its waves at the held depth enters critically. */
#define HELD_MODES(shown) {                                                                   \
    DRY("parched(m) and not wet(D, -m)"),                                                    \
    SUPERCRITICAL("supercritical", "rushing(m) and D * sqrt(swept(m)) < sequent(hi, vi)"),          \
    CHOKED("not parched(-m) and carried(D) > wave(D) * (1 + m)"),                            \
    {"flooding", "carried(D) < -wave(D) * (1 + m)", {"D", "-outward * wave(D)"},             \
     {"h = D # " shown, "v = -wave(D) # u = {in}sqrt({g} * h)", HELD_PHI}},   \
    {"entering", "carried(D) < -m / 1000 * wave(D)", AT_DEPTH("D"),                          \
     {"h = D # " shown, HELD_PHI}},                                   \
    {"subcritical", "1", AT_DEPTH("D"), {"h = D # " shown}},                                 \
}

static const NamedEnd depth = {
    .name = "depth",
    .options = {{"depth", "depth", NULL, UNSIGNED_VALUE}, PHI_OPTION},
    .definitions = {{"D", "max(given_depth, 0)"}},
    .modes = HELD_MODES("h = {depth}"),
    .phi_mode = "entering",
};

static const NamedEnd level = {
    .name = "level",
    .options = {{"level", "level", NULL, SIGNED_VALUE}, PHI_OPTION},
    .definitions = {{"D", "max(given_level - ground, 0)"}},
    .modes = HELD_MODES("h + z = {level}"),
    .phi_mode = "entering",
};

/* A control that asks for more than critical flow gets critical flow. */
#define RATED_DEFINITIONS                                                                    \
    {"law(d)", "max(-wave(d), min(passes(some(d)) / some(d), wave(d)))"},                    \
    {"met", "root(d, carried(d) = law(d), 0, 1.01 * stagnant)"}
#define RATED_MODES(shown) {                                                                 \
    DRY("parched(m) and passes(film) >= 0"),                                                 \
    SUPERCRITICAL("supercritical", "rushing(m) and passes(sequent(hi, vi)) > hi * vi * swept(m)"), \
    CHOKED("vi < ci and passes(some(critical)) > critical * wave(critical) * (1 + m)"),      \
    {"subcritical", "1", AT_DEPTH("met"), {"v = law(h) # h * u = {out}" shown}},             \
}

static const NamedEnd rating = {
    .name = "rating",
    .options = {{"rating", "outflow", NULL, UNSIGNED_VALUE}},
    .definitions = {{"passes(d)", "where(given_rating, h, d)"}, RATED_DEFINITIONS},
    .modes = RATED_MODES("{rating}"),
};

#define NORMAL_END(discharge, shown) {                                                       \
    .name = "normal",                                                                        \
    .options = {{"normal", "slope", NULL, UNSIGNED_VALUE}},                                           \
    .needs = "roughness",                                                                    \
    .remedy = "give the model 'manning' or 'chezy'",                                         \
    .definitions = {{"passes(d)", discharge}, RATED_DEFINITIONS},                            \
    .modes = RATED_MODES(shown),                                                             \
}

static const NamedEnd normal_manning = NORMAL_END("d^(5/3) * sqrt(given_normal) / max(roughness, 1e-30)",
                                                  "h^(5/3) * sqrt({normal}) / manning");
static const NamedEnd normal_chezy = NORMAL_END("d^1.5 * sqrt(given_normal) * roughness",
                                                "h^1.5 * sqrt({normal}) * chezy");

/* The energy condition (Skevington 2021, 5.33), with C times the ideal discharge. For a free crest it
 * is a cubic in Fr^(2/3), and `law` is its subcritical root: the condition itself has a second one,
 * and an infinite slope at the crest. Once the water beyond the crest is above critical depth,
 * q = C (that depth) sqrt(2 g (energy difference)). The tailwater is still, and as a depth it is
 * measured from the same bed as the crest. */
static const NamedEnd weir = {
    .name = "weir",
    .options = {{"weir", "height", NULL, UNSIGNED_VALUE}, {"tailwater", "tailwater", "0", SIGNED_VALUE},
                {"coefficient", "coefficient", "1", UNSIGNED_VALUE}, PHI_OPTION},
    .definitions = {
        {"P", "max(given_weir, 0)"}, {"T", "given_tailwater"}, {"C", "max(given_coefficient, 1e-9)"},
        {"law(d)", "wave(d) * min(1, (2 * sin(asin(min(1, C * max(1 - P / some(d), 0))) / 3))^1.5 / sqrt(C))"},
        {"met", "root(d, carried(d) = law(d), 0, 1.01 * stagnant)"},
        {"over", "some(T - P)"},
        {"back", "C * sqrt(g) * (2 * over / 3)^1.5"}, /* the free discharge of the tailwater */
        {"modular", "(P + 1.5 * over) / 3 * "         /* the depth at which the crest drowns */
                    "(1 + 2 * cos(acos(max(-1, 1 - 6.75 * C^2 * (over / (P + 1.5 * over))^3)) / 3))"},
        {"topping", "sqrt(max(vi^2 - 2 * g * P, cbrt(g * hi * abs(vi))^2, g * film))"},
        {"lifted(d)", "max(d, P + 2 * over / 3)"},
        {"excess(d, w)", "if(w > 0, 2 * g * (d - T) * (C * over)^2 - w^2 * max(d^2 - (C * over)^2, 0), "
                         "2 * g * (lifted(d) - T) * (C * (lifted(d) - P))^2 + (w * max(d, choking(back) / 20))^2)"},
        {"sunk", "root(d, excess(d, carried(d)), 0, 4 * max(stagnant, T, film))"},
    },
    .modes = {
        {"reversed-critical", "wet(T - P, m) and choking(back) * carried(choking(back)) < -back * (1 + m)",
         {"choking(back)", "-outward * wave(choking(back))"}, 
         {"h = choking(back) # u = {in}sqrt({g} * h)",
          "v = -back / choking(back) # h * u = {in}{coefficient} * sqrt({g} * (2/3 * ({tailwater} - {weir}))^3)",
          HELD_PHI}},
        SUPERCRITICAL("supercritical",
                      "rushing(m) and hi + vi^2 / (2 * g) - P >= 1.5 * choking(hi * vi / C) * (1 + max(m, 0)) "
                      "and T - P < sequent(hi * vi / topping, topping) * (1 - m)"),
        {"reversed", "wet(T - P, m) and carried(T) < -m / 1000 * wave(T)", AT_DEPTH("sunk"),
         {"excess(h, v) = 0 # h * u = {in}{coefficient} * d * sqrt(2 * {g} * ({tailwater} - {weir} - d)), "
          "d = max(h - {weir}, 2/3 * ({tailwater} - {weir}))", HELD_PHI}},
        {"drowned", "wet(T - P, m) and modular * carried(modular) < C * sqrt(g * over^3) * (1 - m)",
         AT_DEPTH("sunk"),
         {"excess(h, v) = 0 # h * u = {out}{coefficient} * ({tailwater} - {weir}) * sqrt(u^2 + 2 * {g} * (h - {tailwater}))"}},
        DRY("parched(m)"),
        {"blocked", "carried(P) < -m / 1000 * ci", {"stagnant", "0"}, {"u = 0"}},
        {"subcritical", "1", AT_DEPTH("met"),
         {"v = law(h) # h * u = {out}{coefficient} * sqrt({g} * (2/3 * (h + u^2 / (2 * {g}) - {weir}))^3)"}},
    },
};
/* clang-format on */

const NamedEnd *const shallow_water_ends[][9] = {
    {&wall, &front, &weir, &inflow, &depth, &level, &rating, &normal_manning},
    {&wall, &front, &weir, &inflow, &depth, &level, &rating, &normal_chezy},
};

const NamedEnd *const gravity_current_ends[] = {&wall,  &front, &weir,   &inflow,
                                                &depth, &level, &rating, NULL};
