#include "encode/rate_control.h"

#include <math.h>

#include "encode/scene_queue.h"

enum {
    LOOKAHEAD = 72, /* frames */
    ROOM = LOOKAHEAD + 2 * (GROUP_SIZE + 1),
    /* About what the headers take, whatever the QP. */
    SLICE_BYTES = 12,
    PARAMETER_BYTES = 99,
};

static const double first_guess = 39,
                    usual_slope = 0.2; /* halvings of the bytes for a step of QP */

/* What the probe made of a frame. */
typedef struct {
    double qp, headers, body;
} Probed;

struct RateControl {
    Pool *pool;
    Encoder *encoder, *probe;
    EncoderSettings probe_settings;
    SceneQueue *queue;
    double frame_bytes;                       /* allowed for each */
    int added, probe_fed, probed, fed, coded; /* frames */
    bool ended, settled;
    Probed frames[ROOM];
    double qp, slope;
    double spent;
    double foreseen, found; /* recent bytes without headers: by the probe, and in the stream */
};

RateControl *rate_control_new(Pool *pool, Encoder *encoder, const EncoderSettings *settings)
{
    SceneQueue *queue = scene_queue_new(ROOM);
    if (!queue)
        return NULL;
    RateControl *control = allocate(1, sizeof *control);
    *control =
        (RateControl){.pool = pool,
                      .encoder = encoder,
                      .probe_settings = *settings,
                      .queue = queue,
                      .frame_bytes = settings->bitrate / 8 * settings->rate[1] / settings->rate[0],
                      .qp = first_guess,
                      .slope = usual_slope};
    control->probe_settings.preset = PRESET_FAST;
    return control;
}

void rate_control_free(RateControl *control)
{
    if (!control)
        return;
    encoder_free(control->probe);
    scene_queue_free(control->queue);
    free(control);
}

static Probed probed_of(const CodedFrame *frame, double qp)
{
    const double headers = SLICE_BYTES + PARAMETER_BYTES * (frame->type == SLICE_I);
    return (Probed){qp, headers, fmax((double)frame->bytes - headers, 1)};
}

static void note_probed(RateControl *control, const Batch *batch)
{
    for (int i = 0; i < batch->count; i++)
        control->frames[control->probed++ % ROOM] = probed_of(&batch->frames[i], control->qp);
}

/* Takes the probe as far as the frames go. */
static bool run_probe(RateControl *control)
{
    while (control->probe_fed < control->added) {
        if (!scene_queue_get(control->queue, control->probe_fed++,
                             encoder_next_scene(control->probe)))
            return false;
        note_probed(control, encoder_add(control->probe, control->qp));
    }
    if (control->ended)
        note_probed(control, encoder_finish(control->probe, control->qp));
    return true;
}

/* The probe's bytes for these frames, without the headers, had it used this QP. */
static double bodies_at(const RateControl *control, int first, int end, double qp)
{
    double sum = 0;
    for (int i = first; i < end; i++)
        sum += control->frames[i % ROOM].body *
               exp2((control->frames[i % ROOM].qp - qp) * control->slope);
    return sum;
}

/* The frames to plan for end just before an I picture if they can, or the QP would follow how many
 * of those happen to be in sight. */
static int horizon(const RateControl *control)
{
    const int whole = control->probed - control->probed % control->probe_settings.schedule.keyint;
    return !control->ended && whole >= control->coded + LOOKAHEAD / 2 ? whole : control->probed;
}

/* The QP at which the stream up to the horizon has this part of its bytes. */
static double qp_for(const RateControl *control, double part)
{
    const int end = horizon(control);
    const double gain = control->foreseen > 0 ? control->found / control->foreseen : 1;
    double left = part * control->frame_bytes * end - control->spent;
    for (int i = control->coded; i < end; i++)
        left -= control->frames[i % ROOM].headers;
    const double qp =
        log2(gain * bodies_at(control, control->coded, end, 0) / fmax(left, 1e-3)) / control->slope;
    return fmin(fmax(qp, 0), MAX_QP);
}

/* Probes the first frames again until the QP is known, so that the stream starts at its quality. */
static bool settle(RateControl *control)
{
    enum { MOST_PASSES = 5 };
    double last_qp = 0, last_bodies = 0;
    for (int pass = 0; pass < MOST_PASSES; pass++) {
        encoder_free(control->probe);
        control->probe = encoder_new(control->pool, &control->probe_settings);
        control->probe_fed = control->probed = 0;
        if (!control->probe || !run_probe(control))
            return false;
        const double bodies = bodies_at(control, 0, control->probed, control->qp);
        if (pass)
            control->slope =
                fmin(fmax(log2(bodies / last_bodies) / (last_qp - control->qp), usual_slope / 3),
                     2 * usual_slope);
        last_qp = control->qp;
        last_bodies = bodies;
        control->qp = qp_for(control, 1);
        if (fabs(control->qp - last_qp) < 1.5)
            break;
    }
    control->settled = true;
    return true;
}

/* The QP stays while the bytes come out nearly right, and otherwise moves by small steps. */
static void steer(RateControl *control)
{
    const double slack = 0.015, step = 1.5;
    const double wanted =
        fmin(fmax(control->qp, qp_for(control, 1 + slack)), qp_for(control, 1 - slack));
    control->qp = fmin(fmax(wanted, control->qp - step), control->qp + step);
}

static void note_coded(RateControl *control, const Batch *batch)
{
    const double memory = 0.85;
    control->foreseen =
        memory * control->foreseen +
        bodies_at(control, control->coded, control->coded + batch->count, control->qp);
    control->found *= memory;
    for (int i = 0; i < batch->count; i++)
        control->found += probed_of(&batch->frames[i], control->qp).body;
    control->spent += (double)batch->stream.length;
    control->coded += batch->count;
}

bool rate_control_add(RateControl *control, const Scene *scene)
{
    return scene_queue_put(control->queue, control->added++, scene) &&
           (!control->settled || run_probe(control));
}

bool rate_control_end(RateControl *control)
{
    control->ended = true;
    return !control->settled || run_probe(control);
}

Next rate_control_next(RateControl *control, const Batch **batch)
{
    if (control->added - control->coded <= (control->ended ? 0 : LOOKAHEAD + GROUP_SIZE))
        return NEXT_END;
    if (!control->settled && !settle(control))
        return NEXT_ERROR;
    steer(control);
    do {
        if (control->fed == control->added)
            *batch = encoder_finish(control->encoder, control->qp);
        else if (scene_queue_get(control->queue, control->fed++,
                                 encoder_next_scene(control->encoder)))
            *batch = encoder_add(control->encoder, control->qp);
        else
            return NEXT_ERROR;
    } while (!(*batch)->count);
    note_coded(control, *batch);
    return NEXT_OK;
}
