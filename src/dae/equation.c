#include "dae/equation.h"

#include "core/numeric.h"
#include "expr/derive.h"
#include "expr/program.h"

static int first_input(InputSet set)
{
    return __builtin_ctzll(set);
}

static double evaluate_program(const Equation *equation, const double *inputs, double *partials)
{
    double outputs[1 + INPUT_COUNT];
    program_run(equation->data, inputs, outputs);
    const double *next = outputs + 1;
    for (InputSet rest = equation->inputs; rest; rest &= rest - 1)
        partials[first_input(rest)] = *next++;
    return outputs[0];
}

Status equation_compile(Arena *arena, Graph *graph, Expr residual, const char *text, Origin origin,
                        Equation *equation, Error *error)
{
    const InputSet inputs = expr_inputs(graph, residual) & ~INPUT_BIT(INPUT_SCALE);
    if (!expr_is_linear(graph, residual, ALL_RATES))
        return BAD_INPUT(error, origin,
                         "\"%.200s\" is not linear in the rates; solve it for the primed quantity",
                         text);
    Expr outputs[1 + INPUT_COUNT] = {residual};
    int count = 1;
    for (InputSet rest = inputs; rest; rest &= rest - 1)
        outputs[count++] = expr_partial(graph, residual, first_input(rest));
    *equation = (Equation){
        .text = text,
        .origin = origin,
        .residual = residual,
        .inputs = inputs,
        .linear_in_gradients = expr_is_linear(graph, residual, ALL_RATES | ALL_GRADIENTS),
        .evaluate = evaluate_program,
        .data = program_compile(arena, graph, outputs, count),
    };
    TRY(graph_check(graph, origin, error));
    return equation->data ? BRINK_OK : NO_MEMORY(error);
}

static InputSet linear_inputs(const Equation *equation)
{
    return equation->inputs & (ALL_RATES | (equation->linear_in_gradients ? ALL_GRADIENTS : 0));
}

Status equation_check_linear(const Equation *equation, const Inputs *inputs, Error *error)
{
    double moved[INPUT_COUNT], unused[INPUT_COUNT], f[3];
    copy_values(moved, inputs->value, INPUT_COUNT);
    for (int k = 0; k < 3; k++) {
        for (InputSet rest = linear_inputs(equation); rest; rest &= rest - 1) {
            const int i = first_input(rest);
            moved[i] = (k - 0.7) * (1 + 0.01 * i) * (inputs->size[i] > 0 ? inputs->size[i] : 1);
        }
        f[k] = equation->evaluate(equation, moved, unused);
    }
    if (!(fabs(f[0] - 2 * f[1] + f[2]) > 1e-9 * (fabs(f[0]) + fabs(f[2])))) return BRINK_OK;
    return BAD_INPUT(error, equation->origin,
                     "\"%.200s\" is not linear in the rates and gradients, as a callback must be",
                     equation->text);
}

/* Central if the residual exists on both sides. A step of any size is exact for a linear input. */
static double difference_quotient(const Equation *equation, const Inputs *inputs, int input,
                                  double residual)
{
    const InputSet linear = linear_inputs(equation);
    const double centre = inputs->value[input], size = larger(inputs->size[input], fabs(centre));
    const double step = (size > 0 ? size : 1) * (linear & INPUT_BIT(input) ? 1 : 0x1p-20);
    double moved[INPUT_COUNT], unused[INPUT_COUNT];
    copy_values(moved, inputs->value, INPUT_COUNT);
    moved[input] = centre + step;
    const double above = equation->evaluate(equation, moved, unused);
    moved[input] = centre - step;
    const double below = equation->evaluate(equation, moved, unused);
    if (!isfinite(below)) return (above - residual) / step;
    return isfinite(above) ? (above - below) / (2 * step) : (residual - below) / step;
}

double equation_evaluate(const Equation *equation, const Inputs *inputs,
                         double partials[INPUT_COUNT])
{
#pragma GCC unroll 64 /* or it becomes a string instruction, which is slow to start */
    for (int i = 0; i < INPUT_COUNT; i++) partials[i] = 0;
    const double residual = equation->evaluate(equation, inputs->value, partials);
    for (InputSet rest = equation->inputs; rest; rest &= rest - 1) {
        const int i = first_input(rest);
        if (!isfinite(partials[i]))
            partials[i] = difference_quotient(equation, inputs, i, residual);
    }
    return residual;
}
