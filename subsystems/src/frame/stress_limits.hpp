#pragma once

#include "truss/record.hpp"
#include "truss/section_batches.hpp"

namespace corbel::subsystems::detail {

/// What the stress of a batch's members depends on: lists by the batch's groups.
struct StressedSections {
  Expression area;
  Expression modulus_y;
  Expression modulus_z;
  Expression limit;
  bool is_round = false;
};

/// Limits |N|/A + |My|/Wy + |Mz|/Wz all along the members of some groups of a batch.
///
/// That sum has kinks, at which an optimum may lie. So each corner of the section has a row of its
/// own, whose stress is a parabola along the member: one for each end, and where a load bends the
/// member, one for the peak between them. The constraints have names such as
/// `stress_a_top` and `stress_span_bottom_left`, and are labelled by member and case.
void limit_frame_stress(Subsystem& subsystem, const Structure& structure,
                        const StructureState& state, const SectionBatches::Batch& batch,
                        const std::vector<bool>& is_limited, const StressedSections& sections,
                        std::vector<TrussRecord::StressLimit>& rows);

}  // namespace corbel::subsystems::detail
