/* Each entry point checks its own settings, and names the one that is wrong. */
#include "check.h"
#include "encode/encoder.h"
#include "geometry/setup.h"
#include "optimise/optimiser.h"
#include "optimise/steer/steerer.h"
#include "pack/packer.h"

static bool blames(bool accepted, const char *setting)
{
    const bool named = strstr(error_message(), setting);
    error_clear();
    return !accepted && named;
}

int main(void)
{
    Pool *pool = pool_new(1);
    const Shape shape = {16, 16, 8, CHROMA_420};
    EncoderSettings coding = {.shape = shape, .rate = {25, 1}, .schedule = {24, 7}};
    Encoder *encoder = encoder_new(pool, &coding);
    CHECK(encoder);
    encoder_free(encoder);
    coding.schedule.bframes = GROUP_SIZE;
    CHECK(blames(encoder_new(pool, &coding), SETTING("bframes")));
    coding.schedule = (Schedule){0, 0};
    CHECK(blames(encoder_new(pool, &coding), SETTING("keyint")));
    CHECK(blames(goal_check(&(Goal){.free_camera = true, .lossless = true}), SETTING("free")));
    CHECK(blames(goal_check(&(Goal){.limited = true, .max_error = 2}), SETTING("max-error")));
    CHECK(blames(optimiser_new(pool, shape, (OptimiserSettings){METHOD_ODC, -1, NAN, NAN, false}),
                 SETTING("lambda")));
    CHECK(blames(optimiser_new(pool, shape, (OptimiserSettings){METHOD_DNOSE, 1, NAN, 2, false}),
                 SETTING("rate")));
    CHECK(
        blames(steerer_new(pool, shape, 8, (SteerSettings){.smoothing = 1e3}), SETTING("smooth")));
    CameraSetup setup;
    CHECK(blames(setup_init(&setup, &(Rig){0},
                            &(SetupRequest){.target_count = 1, .precision = 4, .offset = 0.5}),
                 SETTING("offset")));
    CHECK(blames(
        packer_new(&(PackSettings){.video.shape = luma_shape(shape), .unit = 1000}, pool, NULL),
        "keyint"));
    pool_free(pool);
    return 0;
}
