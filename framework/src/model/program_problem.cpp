#include "model/program_problem.hpp"

namespace corbel::detail::engine {

ProgramProblem::ProgramProblem(std::shared_ptr<const Program> program,
                               const DifferenceOptions& differences)
    : program_(std::move(program)),
      layout_(program_->layout),
      evaluator_(*program_, differences),
      kink_log_(*program_) {}

Failure ProgramProblem::evaluate(Point& point) {
  Failure failure = evaluator_.evaluate(point);
  if (!failure) {
    kink_log_.record(evaluator_);
  }
  return failure;
}

Values ProgramProblem::row_names() const {
  return Access::construct<Values>(program_->rows, std::vector<double>(program_->rows->size()));
}

bool ProgramProblem::can_lift() {
  if (!can_lift_) {
    can_lift_ = Lifting::is_possible(*program_);
  }
  return *can_lift_;
}

Lifting& ProgramProblem::lifting() {
  return lifting_ ? *lifting_ : lifting_.emplace(evaluator_.machine());
}

Failure ProgramProblem::complete_gradients(const Point& point, std::span<const Index> rows,
                                           std::span<double> gradients) {
  if (!layout_.has_remainder || program_->has_only_frozen_remainder || !can_lift()) {
    return Problem::complete_gradients(point, rows, gradients);
  }
  lifting().lift(point).total_gradients(rows, gradients);
  return {};
}

SecondOrder* ProgramProblem::second_order() {
  if (!hessians_ && can_lift() && program_->hessian() != nullptr) {
    hessians_.emplace(evaluator_.machine(), *program_->hessian(),
                      [this]() -> Lifting& { return lifting(); });
  }
  return hessians_ ? &*hessians_ : nullptr;
}

}  // namespace corbel::detail::engine
