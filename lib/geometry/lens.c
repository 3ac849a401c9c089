#include "geometry/lens.h"

#include <math.h>
#include <string.h>

#include "base/error.h"
#include "geometry/rectified.h"

static void set_panorama(const Camera *camera, Lens *lens)
{
    const double degree = M_PI / 180, across = camera->longitudes[1] - camera->longitudes[0];
    lens->wraps = across > 359.99;
    lens->focal[0] = lens->width / (across * degree);
    lens->focal[1] = lens->height / ((camera->latitudes[1] - camera->latitudes[0]) * degree);
    lens->centre[0] = lens->focal[0] * camera->longitudes[1] * degree - 0.5;
    lens->centre[1] = lens->focal[1] * camera->latitudes[1] * degree - 0.5;
}

bool lens_of(const Camera *camera, int width, int height, Lens *lens)
{
    const bool sized = camera->size[0] && camera->size[1];
    *lens = (Lens){.width = sized ? camera->size[0] : width,
                   .height = sized ? camera->size[1] : height,
                   .panorama = camera_is_panorama(camera),
                   .focal = {camera->focal[0], camera->focal[1]},
                   .centre = {camera->centre[0] - 0.5, camera->centre[1] - 0.5},
                   .nearest = 1 / camera->near,
                   .farthest = 1 / camera->far};
    memcpy(lens->position, camera->position, sizeof lens->position);
    memcpy(lens->rotation, camera->rotation, sizeof lens->rotation);
    if (camera->projection && !lens->panorama)
        return fail("view %s is %.60s, expected perspective or equirectangular", camera->view,
                    camera->projection);
    if (fabs((double)lens->width * height / ((double)lens->height * width) - 1) > 0.02)
        return fail("view %s is %dx%d, but its picture is %dx%d, which has other proportions",
                    camera->view, lens->width, lens->height, width, height);
    if (lens->panorama) {
        set_panorama(camera, lens);
    } else if (camera->field_of_view > 0) {
        lens->focal[0] = lens->focal[1] = lens->width / (2 * tan(camera->field_of_view / 2));
        lens->centre[0] = (lens->width - 1) / 2.0;
        lens->centre[1] = (lens->height - 1) / 2.0;
    }
    *lens = lens_scaled(lens, width, height);
    lens->warp = lens_warp_of(
        &camera->optics, hypot(fmax(lens->centre[0], width - lens->centre[0]) / lens->focal[0],
                               fmax(lens->centre[1], height - lens->centre[1]) / lens->focal[1]));
    return camera_has_rotation(camera);
}

Lens lens_scaled(const Lens *lens, int width, int height)
{
    const double scales[] = {(double)width / lens->width, (double)height / lens->height};
    Lens scaled = *lens;
    scaled.width = width;
    scaled.height = height;
    for (int i = 0; i < 2; i++) {
        scaled.focal[i] *= scales[i];
        scaled.centre[i] = (lens->centre[i] + 0.5) * scales[i] - 0.5;
    }
    return scaled;
}

static void add_in_world(const Lens *lens, const double own[3], double world[3])
{
    for (int i = 0; i < 3; i++)
        for (int axis = 0; axis < 3; axis++)
            world[i] += own[axis] * lens->rotation[3 * axis + i];
}

Lens lens_moved(const Lens *lens, const double way[3])
{
    Lens moved = *lens;
    add_in_world(lens, way, moved.position);
    return moved;
}

float lens_least_nearness(const Lens *lens)
{
    return (float)fmax(lens->farthest, 1e-7 * lens->nearest);
}

double lens_distance(const Lens *a, const Lens *b)
{
    return hypot(hypot(a->position[0] - b->position[0], a->position[1] - b->position[1]),
                 a->position[2] - b->position[2]);
}

void lens_ray(const Lens *lens, double x, double y, double ray[3])
{
    const double right = (x - lens->centre[0]) / lens->focal[0];
    const double down = (y - lens->centre[1]) / lens->focal[1];
    ray[0] = ray[1] = ray[2] = 0;
    add_in_world(lens,
                 lens->panorama
                     ? (double[]){sin(right) * cos(down), sin(down), cos(right) * cos(down)}
                     : (double[]){right, down, 1},
                 ray);
}

static double dot(const double *a, const double *b)
{
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

/* Two reflections: across the plane normal to the rays' bisector, and that normal to `to`. */
void lens_turn(Lens *lens, const double from[3], const double to[3])
{
    double normals[2][3];
    for (int i = 0; i < 3; i++) {
        normals[1][i] = to[i] / sqrt(dot(to, to));
        normals[0][i] = from[i] / sqrt(dot(from, from)) + normals[1][i];
    }
    for (int n = 0; n < 2 && dot(normals[0], normals[0]) > 1e-12; n++)
        for (double *axis = lens->rotation; axis < lens->rotation + 9; axis += 3) {
            const double twice = 2 * dot(axis, normals[n]) / dot(normals[n], normals[n]);
            for (int i = 0; i < 3; i++)
                axis[i] -= twice * normals[n][i];
        }
}

/* The axes ahead are brought together first, and then those to the right. Where two are opposite,
 * the way is ambiguous and the lens does not turn. */
Lens lens_between(const Lens *from, const Lens *to, double part)
{
    const Lens other = lens_scaled(to, from->width, from->height);
    Lens lens = *from, aligned = other;
    double axis[3];
    for (int i = 0; i < 3; i++)
        lens.position[i] += part * (other.position[i] - lens.position[i]);
    for (int i = 0; i < 2 && from->panorama == to->panorama; i++) {
        lens.focal[i] += part * (other.focal[i] - lens.focal[i]);
        lens.centre[i] += part * (other.centre[i] - lens.centre[i]);
    }
    for (int row = 6; row >= 0; row -= 6) {
        const Lens before = lens, aim = aligned;
        const double *a = before.rotation + row, *b = aim.rotation + row;
        const double angle = acos(fmax(fmin(dot(a, b), 1), -1));
        if (part == 0 || sin(angle) < 1e-6)
            continue;
        for (int i = 0; i < 3; i++)
            axis[i] = sin((1 - part) * angle) * a[i] + sin(part * angle) * b[i];
        lens_turn(&lens, a, axis);
        lens_turn(&aligned, b, axis);
    }
    return lens;
}
