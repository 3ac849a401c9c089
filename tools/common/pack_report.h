/* What dpack says at its end, and its --report. */
#pragma once

#include "pack/packer.h"

bool pack_report_write(Output *report, const PackFigures *figures);
void pack_report_note(const PackFigures *figures);
