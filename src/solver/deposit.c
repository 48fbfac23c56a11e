#include "solver/deposit.h"

#include "core/numeric.h"

enum { BINS_PER_CELL = 4 };

/* Equal bins, which are merged in pairs whenever the mesh outgrows them. */
struct Deposit {
    long count;
    double origin, width, *bins;
    double reach[2]; /* of what has been recorded; the outermost bins end there */
    double *recorded; /* of each cell's running total */
    Mesh since;      /* where the mesh was then */
};

Deposit *deposit_create(Arena *arena, const Mesh *mesh)
{
    Deposit *deposit = arena_allocate(arena, 1, sizeof *deposit);
    if (!deposit) return NULL;
    const long count = BINS_PER_CELL * mesh->cells;
    *deposit = (Deposit){.count = count,
                         .origin = mesh->x[0],
                         .width = mesh->length / (double)count,
                         .bins = arena_allocate(arena, (size_t)count, sizeof(double)),
                         .reach = {mesh->x[0], mesh->x[1]},
                         .recorded = arena_allocate(arena, (size_t)mesh->cells, sizeof(double)),
                         .since = *mesh};
    return deposit->bins && deposit->recorded ? deposit : NULL;
}

/* Doubles the span, towards the left or the right. */
static void widen(Deposit *self, bool leftward)
{
    const long half = self->count / 2;
    for (long i = 0; i < half; i++) self->bins[i] = self->bins[2 * i] + self->bins[2 * i + 1];
    for (long i = 0; i < half; i++) {
        self->bins[half + i] = leftward ? self->bins[i] : 0;
        if (leftward) self->bins[i] = 0;
    }
    if (leftward) self->origin -= self->width * (double)self->count;
    self->width *= 2;
}

static long bin_at(const Deposit *self, double x)
{
    return (long)larger(0, smaller((x - self->origin) / self->width, (double)self->count - 1));
}

static double bin_edge(const Deposit *self, long bin)
{
    return self->origin + self->width * (double)bin;
}

static void spread(Deposit *self, double amount, double a, double b)
{
    const double density = amount / (b - a);
    long bin = bin_at(self, a);
    for (const long last = bin_at(self, b); bin < last; bin++) {
        const double part = density * (bin_edge(self, bin + 1) - a);
        self->bins[bin] += part;
        amount -= part;
        a = bin_edge(self, bin + 1);
    }
    self->bins[bin] += amount;
}

static double unrecorded(const Deposit *self, const Mesh *mesh, const double *laid, long cell)
{
    return (laid[cell] - self->recorded[cell]) / mesh->density[cell];
}

void deposit_follow(Deposit *self, const Mesh *mesh, const double *laid)
{
    const Mesh *since = &self->since;
    if (larger(fabs(mesh->x[0] - since->x[0]), fabs(mesh->x[1] - since->x[1])) < mesh->length / (double)mesh->cells) return;
    Mesh midway = *mesh;
    midway.x[0] = (mesh->x[0] + since->x[0]) / 2;
    midway.length = (mesh->length + since->length) / 2;
    self->reach[0] = smaller(self->reach[0], midway.x[0]);
    self->reach[1] = larger(self->reach[1], midway.x[0] + midway.length);
    while (self->reach[0] < self->origin) widen(self, true);
    while (self->reach[1] > bin_edge(self, self->count) + 1e-6 * self->width) widen(self, false);
    for (long j = 0; j < mesh->cells; j++) {
        spread(self, unrecorded(self, mesh, laid, j), mesh_face(&midway, j), mesh_face(&midway, j + 1));
        self->recorded[j] = laid[j];
    }
    self->since = *mesh;
}

double deposit_beneath(const Deposit *self, const Mesh *mesh, const double *laid, long cell)
{
    const double a = mesh_face(mesh, cell), b = mesh_face(mesh, cell + 1);
    double amount = unrecorded(self, mesh, laid, cell);
    for (long bin = bin_at(self, a), last = bin_at(self, b); bin <= last; bin++) {
        const double from = larger(bin_edge(self, bin), self->reach[0]), to = smaller(bin_edge(self, bin + 1), self->reach[1]);
        if (to > from) amount += self->bins[bin] * larger(smaller(to, b) - larger(from, a), 0) / (to - from);
    }
    return amount / (mesh_width(mesh, cell) * mesh_girth(mesh, mesh_centre(mesh, cell)));
}

double deposit_total(const Deposit *self, const Mesh *mesh, const double *laid)
{
    double total = 0;
    for (long bin = 0; bin < self->count; bin++) total += self->bins[bin];
    for (long j = 0; j < mesh->cells; j++) total += unrecorded(self, mesh, laid, j);
    return total;
}
