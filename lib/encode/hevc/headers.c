#include "encode/hevc/headers.h"

#include <string.h>

#include "base/number.h"

enum {
    PROFILE_MAIN = 1,
    PROFILE_MAIN_10 = 2,
    PROFILE_RANGE_EXTENSIONS = 4, /* Monochrome, Monochrome 12 and Main 12 */
    ORDER_BITS = 6,               /* enough while reference pictures lie under 32 apart */
};

static void put_profile_tier_level(Bits *b, const Sequence *sequence)
{
    const Shape shape = sequence->shape;
    const bool mono = shape.chroma == CHROMA_400, extended = mono || shape.bits > 10;
    const int profile = extended         ? PROFILE_RANGE_EXTENSIONS
                        : shape.bits > 8 ? PROFILE_MAIN_10
                                         : PROFILE_MAIN;
    put_bits(b, 2, 0);                         /* general_profile_space */
    put_bits(b, 1, sequence->level.high_tier); /* general_tier_flag */
    put_bits(b, 5, profile);                   /* general_profile_idc */
    for (int j = 0; j < 32; j++)               /* general_profile_compatibility_flag */
        put_bits(b, 1, j == profile || (j == PROFILE_MAIN_10 && profile == PROFILE_MAIN));
    put_bits(b, 1, 1);                           /* general_progressive_source_flag */
    put_bits(b, 1, 0);                           /* general_interlaced_source_flag */
    put_bits(b, 1, 1);                           /* general_non_packed_constraint_flag */
    put_bits(b, 1, 1);                           /* general_frame_only_constraint_flag */
    put_bits(b, 1, extended);                    /* general_max_12bit_constraint_flag */
    put_bits(b, 1, extended && shape.bits == 8); /* general_max_10bit_constraint_flag */
    put_bits(b, 1, extended && shape.bits == 8); /* general_max_8bit_constraint_flag */
    put_bits(b, 1, extended);                    /* general_max_422chroma_constraint_flag */
    put_bits(b, 1, extended);                    /* general_max_420chroma_constraint_flag */
    put_bits(b, 1, mono);                        /* general_max_monochrome_constraint_flag */
    put_bits(b, 1, 0);                           /* general_intra_constraint_flag */
    put_bits(b, 1, 0);                           /* general_one_picture_only_constraint_flag */
    put_bits(b, 1, extended);                    /* general_lower_bit_rate_constraint_flag */
    put_bits(b, 32, 0);                          /* general_reserved_zero_34bits */
    put_bits(b, 2, 0);
    put_bits(b, 1, 0);                   /* general_inbld_flag */
    put_bits(b, 8, sequence->level.idc); /* general_level_idc */
}

static void put_ordering(Bits *b, const Sequence *sequence)
{
    put_bits(b, 1, 1);                    /* sub_layer_ordering_info_present_flag */
    put_unsigned(b, sequence->kept);      /* max_dec_pic_buffering_minus1 */
    put_unsigned(b, sequence->reordered); /* max_num_reorder_pics */
    put_unsigned(b, 0);                   /* max_latency_increase_plus1 */
}

static void put_vps(Bits *b, const Sequence *sequence)
{
    put_bits(b, 4, 0);       /* vps_video_parameter_set_id */
    put_bits(b, 1, 1);       /* vps_base_layer_internal_flag */
    put_bits(b, 1, 1);       /* vps_base_layer_available_flag */
    put_bits(b, 6, 0);       /* vps_max_layers_minus1 */
    put_bits(b, 3, 0);       /* vps_max_sub_layers_minus1 */
    put_bits(b, 1, 1);       /* vps_temporal_id_nesting_flag */
    put_bits(b, 16, 0xffff); /* vps_reserved_0xffff_16bits */
    put_profile_tier_level(b, sequence);
    put_ordering(b, sequence);
    put_bits(b, 6, 0);  /* vps_max_layer_id */
    put_unsigned(b, 0); /* vps_num_layer_sets_minus1 */
    put_bits(b, 1, 0);  /* vps_timing_info_present_flag */
    put_bits(b, 1, 0);  /* vps_extension_flag */
}

/* Players take an unknown aspect as square. */
static void put_aspect(Bits *b, const int aspect[2])
{
    enum { SQUARE = 1, EXTENDED_SAR = 255 };
    const int common = common_divisor(aspect[0], aspect[1]);
    const bool known = aspect[0] && aspect[1] && max_int(aspect[0], aspect[1]) / common <= 0xffff;
    const bool square = !known || aspect[0] == aspect[1];
    put_bits(b, 1, 1);                              /* aspect_ratio_info_present_flag */
    put_bits(b, 8, square ? SQUARE : EXTENDED_SAR); /* aspect_ratio_idc */
    if (!square) {
        put_bits(b, 16, aspect[0] / common); /* sar_width */
        put_bits(b, 16, aspect[1] / common); /* sar_height */
    }
}

/* The usual clock of 90 kHz, where it is exact, also leaves no zero bytes that need an escape. */
static void put_rate(Bits *b, const int rate[2])
{
    enum { CLOCK = 90000 };
    const int64_t ticks = (int64_t)CLOCK * rate[1];
    const bool exact = ticks % rate[0] == 0 && ticks / rate[0] <= INT32_MAX;
    put_bits(b, 32, (uint32_t)(exact ? ticks / rate[0] : rate[1])); /* vui_num_units_in_tick */
    put_bits(b, 32, exact ? CLOCK : rate[0]);                       /* vui_time_scale */
}

/* Grey is the same in every matrix, but a player may ignore the range unless one is named. */
static void put_vui(Bits *b, const Sequence *sequence)
{
    enum { BT_709 = 1 };
    put_aspect(b, sequence->aspect);
    put_bits(b, 1, 0);                  /* overscan_info_present_flag */
    put_bits(b, 1, 1);                  /* video_signal_type_present_flag */
    put_bits(b, 3, 5);                  /* video_format: unspecified */
    put_bits(b, 1, !sequence->limited); /* video_full_range_flag */
    put_bits(b, 1, 1);                  /* colour_description_present_flag */
    put_bits(b, 8, BT_709);             /* colour_primaries */
    put_bits(b, 8, BT_709);             /* transfer_characteristics */
    put_bits(b, 8, BT_709);             /* matrix_coeffs */
    put_bits(b, 1, 0);                  /* chroma_loc_info_present_flag */
    put_bits(b, 1, 0);                  /* neutral_chroma_indication_flag */
    put_bits(b, 1, 0);                  /* field_seq_flag */
    put_bits(b, 1, 0);                  /* frame_field_info_present_flag */
    put_bits(b, 1, 0);                  /* default_display_window_flag */
    put_bits(b, 1, 1);                  /* vui_timing_info_present_flag */
    put_rate(b, sequence->rate);
    put_bits(b, 1, 0); /* vui_poc_proportional_to_timing_flag */
    put_bits(b, 1, 0); /* vui_hrd_parameters_present_flag */
    put_bits(b, 1, 0); /* bitstream_restriction_flag */
}

static void put_picture_format(Bits *b, Shape shape)
{
    const int colour = shape.chroma == CHROMA_420;
    const int right = coded_side(shape.width) - shape.width;
    const int bottom = coded_side(shape.height) - shape.height;
    put_unsigned(b, colour);                   /* chroma_format_idc */
    put_unsigned(b, coded_side(shape.width));  /* pic_width_in_luma_samples */
    put_unsigned(b, coded_side(shape.height)); /* pic_height_in_luma_samples */
    put_bits(b, 1, right || bottom);           /* conformance_window_flag */
    if (right || bottom) {
        put_unsigned(b, 0);                /* conf_win_left_offset */
        put_unsigned(b, right >> colour);  /* conf_win_right_offset */
        put_unsigned(b, 0);                /* conf_win_top_offset */
        put_unsigned(b, bottom >> colour); /* conf_win_bottom_offset */
    }
    put_unsigned(b, shape.bits - 8); /* bit_depth_luma_minus8 */
    put_unsigned(b, shape.bits - 8); /* bit_depth_chroma_minus8 */
}

static void put_sps(Bits *b, const Sequence *sequence)
{
    put_bits(b, 4, 0); /* sps_video_parameter_set_id */
    put_bits(b, 3, 0); /* sps_max_sub_layers_minus1 */
    put_bits(b, 1, 1); /* sps_temporal_id_nesting_flag */
    put_profile_tier_level(b, sequence);
    put_unsigned(b, 0); /* sps_seq_parameter_set_id */
    put_picture_format(b, sequence->shape);
    put_unsigned(b, ORDER_BITS - 4); /* log2_max_pic_order_cnt_lsb_minus4 */
    put_ordering(b, sequence);
    put_unsigned(b, MIN_CU_LOG2 - 3);           /* log2_min_luma_coding_block_size_minus3 */
    put_unsigned(b, CTU_LOG2 - MIN_CU_LOG2);    /* log2_diff_max_min_luma_coding_block_size */
    put_unsigned(b, MIN_TU_LOG2 - 2);           /* log2_min_luma_transform_block_size_minus2 */
    put_unsigned(b, MAX_TU_LOG2 - MIN_TU_LOG2); /* log2_diff_max_min_luma_transform_block_size */
    put_unsigned(b, sequence->transform_depth); /* max_transform_hierarchy_depth_inter */
    put_unsigned(b, sequence->transform_depth); /* max_transform_hierarchy_depth_intra */
    put_bits(b, 1, 0);                          /* scaling_list_enabled_flag */
    put_bits(b, 1, 1);                          /* amp_enabled_flag */
    put_bits(b, 1, 0);                          /* sample_adaptive_offset_enabled_flag */
    put_bits(b, 1, 0);                          /* pcm_enabled_flag */
    put_unsigned(b, 0);                         /* num_short_term_ref_pic_sets */
    put_bits(b, 1, 0);                          /* long_term_ref_pics_present_flag */
    put_bits(b, 1, 0);                          /* sps_temporal_mvp_enabled_flag */
    put_bits(b, 1, 1);                          /* strong_intra_smoothing_enabled_flag */
    put_bits(b, 1, 1);                          /* vui_parameters_present_flag */
    put_vui(b, sequence);
    put_bits(b, 1, 0); /* sps_extension_present_flag */
}

static int pps_id(const Sequence *sequence)
{
    return sequence->switched && sequence->exact;
}

static void put_pps(Bits *b, const Sequence *sequence)
{
    put_unsigned(b, pps_id(sequence)); /* pps_pic_parameter_set_id */
    put_unsigned(b, 0);                /* pps_seq_parameter_set_id */
    put_bits(b, 1, 0);                 /* dependent_slice_segments_enabled_flag */
    put_bits(b, 1, 0);                 /* output_flag_present_flag */
    put_bits(b, 3, 0);                 /* num_extra_slice_header_bits */
    put_bits(b, 1, 0);                 /* sign_data_hiding_enabled_flag */
    put_bits(b, 1, 0);                 /* cabac_init_present_flag */
    put_unsigned(b, 0);                /* num_ref_idx_l0_default_active_minus1 */
    put_unsigned(b, 0);                /* num_ref_idx_l1_default_active_minus1 */
    put_signed(b, sequence->qp - 26);  /* init_qp_minus26 */
    put_bits(b, 1, 0);                 /* constrained_intra_pred_flag */
    put_bits(b, 1, sequence->exact);   /* transform_skip_enabled_flag */
    put_bits(b, 1, 0);                 /* cu_qp_delta_enabled_flag */
    put_signed(b, 0);                  /* pps_cb_qp_offset */
    put_signed(b, 0);                  /* pps_cr_qp_offset */
    put_bits(b, 1, 0);                 /* pps_slice_chroma_qp_offsets_present_flag */
    put_bits(b, 1, 0);                 /* weighted_pred_flag */
    put_bits(b, 1, 0);                 /* weighted_bipred_flag */
    put_bits(b, 1, sequence->exact);   /* transquant_bypass_enabled_flag */
    put_bits(b, 1, 0);                 /* tiles_enabled_flag */
    put_bits(b, 1, 0);                 /* entropy_coding_sync_enabled_flag */
    put_bits(b, 1, 0);                 /* pps_loop_filter_across_slices_enabled_flag */
    put_bits(b, 1, 1);                 /* deblocking_filter_control_present_flag */
    put_bits(b, 1, 0);                 /* deblocking_filter_override_enabled_flag */
    put_bits(b, 1, 1);                 /* pps_deblocking_filter_disabled_flag */
    put_bits(b, 1, 0);                 /* pps_scaling_list_data_present_flag */
    put_bits(b, 1, 0);                 /* lists_modification_present_flag */
    put_unsigned(b, 0);                /* log2_parallel_merge_level_minus2 */
    put_bits(b, 1, 0);                 /* slice_segment_header_extension_present_flag */
    put_bits(b, 1, 0);                 /* pps_extension_present_flag */
}

static void set_append(Buffer *stream, NalType type, void (*put)(Bits *, const Sequence *),
                       const Sequence *sequence)
{
    Bits bits = {0};
    put(&bits, sequence);
    put_stop(&bits);
    nal_append(stream, type, true, &bits);
}

void parameter_sets_append(Buffer *stream, const Sequence *sequence)
{
    set_append(stream, NAL_VPS, put_vps, sequence);
    set_append(stream, NAL_SPS, put_sps, sequence);
    Sequence each = *sequence;
    for (int id = 0; id <= sequence->switched; id++) {
        each.exact = sequence->switched ? id : sequence->exact;
        set_append(stream, NAL_PPS, put_pps, &each);
    }
}

const uint8_t note_uuid[16] = {0x7b, 0x1e, 0xd4, 0x52, 0x9a, 0x63, 0x4f, 0xc8,
                               0xa5, 0x37, 0x6d, 0xe0, 0x2b, 0x91, 0x48, 0xfc};

void note_append(Buffer *stream, const char *text)
{
    enum { USER_DATA_UNREGISTERED = 5 };
    Bits bits = {0};
    put_bits(&bits, 8, USER_DATA_UNREGISTERED);                      /* last_payload_type_byte */
    put_bits(&bits, 8, (uint32_t)(sizeof note_uuid + strlen(text))); /* last_payload_size_byte */
    for (int i = 0; i < COUNT(note_uuid); i++)
        put_bits(&bits, 8, note_uuid[i]); /* uuid_iso_iec_11578 */
    for (; *text; text++)
        put_bits(&bits, 8, (uint8_t)*text); /* user_data_payload_byte */
    put_stop(&bits);
    nal_append(stream, NAL_PREFIX_SEI, false, &bits);
}

static void put_reference_set(Bits *b, const Slice *slice)
{
    int before = 0;
    while (before < slice->kept_count && slice->kept[before] < slice->order)
        before++;
    put_unsigned(b, before);                     /* num_negative_pics */
    put_unsigned(b, slice->kept_count - before); /* num_positive_pics */
    for (int i = before - 1, last = slice->order; i >= 0; last = slice->kept[i--]) {
        put_unsigned(b, last - slice->kept[i] - 1); /* delta_poc_s0_minus1 */
        put_bits(b, 1, i == before - 1);            /* used_by_curr_pic_s0_flag */
    }
    for (int i = before, last = slice->order; i < slice->kept_count; last = slice->kept[i++]) {
        put_unsigned(b, slice->kept[i] - last - 1);            /* delta_poc_s1_minus1 */
        put_bits(b, 1, i == before && slice->type == SLICE_B); /* used_by_curr_pic_s1_flag */
    }
}

void slice_header_put(Bits *b, const Sequence *sequence, const Slice *slice)
{
    put_bits(b, 1, 1); /* first_slice_segment_in_pic_flag */
    if (slice->nal == NAL_IDR_N_LP)
        put_bits(b, 1, 0);             /* no_output_of_prior_pics_flag */
    put_unsigned(b, pps_id(sequence)); /* slice_pic_parameter_set_id */
    put_unsigned(b, slice->type);      /* slice_type */
    if (slice->nal != NAL_IDR_N_LP) {
        put_bits(b, ORDER_BITS, slice->order - slice->origin); /* slice_pic_order_cnt_lsb */
        put_bits(b, 1, 0);                                     /* short_term_ref_pic_set_sps_flag */
        put_reference_set(b, slice);
    }
    if (slice->type != SLICE_I) {
        put_bits(b, 1, 0); /* num_ref_idx_active_override_flag */
        if (slice->type == SLICE_B)
            put_bits(b, 1, 0);                 /* mvd_l1_zero_flag */
        put_unsigned(b, 5 - MERGE_CANDIDATES); /* five_minus_max_num_merge_cand */
    }
    put_signed(b, slice->qp - sequence->qp); /* slice_qp_delta */
    put_stop(b);                             /* byte_alignment() */
}
