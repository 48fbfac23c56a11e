/* Equal cells between two ends that may move (Skevington 2021, 5.1). */
#ifndef BRINK_SPACE_MESH_H
#define BRINK_SPACE_MESH_H

typedef struct Mesh {
    long cells;
    double x[2], speed[2]; /* of the left and right ends */
    double length;         /* kept apart from x, which may be large beside it */
} Mesh;

static inline double mesh_width(const Mesh *mesh)
{
    return mesh->length / (double)mesh->cells;
}

/* The place that lies `cells` cells from the left end. */
static inline double mesh_position(const Mesh *mesh, double cells)
{
    return mesh->x[0] + mesh->length * cells / (double)mesh->cells;
}

static inline double mesh_centre(const Mesh *mesh, long cell)
{
    return mesh_position(mesh, (double)cell + 0.5);
}

#endif
