#include "model/compile/component_plan.hpp"

#include <map>
#include <numeric>

namespace corbel::detail::engine {
namespace {

/// A Jacobian is large if it takes more products than this, or has more entries.
constexpr std::int64_t most_products = 200;
constexpr std::int64_t most_formed_entries = 4'000'000;
/// A state system gives just the rows that are needed as cheaply, so it is seldom formed.
constexpr std::int64_t most_projected_entries = 20'000;

void add_dense_entries(JacobianPlan& plan, Index outputs, Index inputs, bool given) {
  within(derivative_limit, std::int64_t{outputs} * (given ? inputs : count_of(plan.varying)));
  plan.dense = true;
  for (Index output = 0; output < outputs; ++output) {
    plan.entries.columns.insert(plan.entries.columns.end(), plan.varying.begin(),
                                plan.varying.end());
    plan.entries.end_row();
    for (std::size_t k = 0; given && k < plan.varying.size(); ++k) {
      plan.places.push_back(output * inputs + plan.varying[k]);
    }
  }
}

void add_sparse_entries(JacobianPlan& plan, Index outputs, const std::vector<bool>& varies,
                        const std::vector<Component::Entry>& pattern) {
  for (Index k = 0; k < count_of(pattern); ++k) {
    if (varies[pattern[k].input]) {
      plan.places.push_back(k);
    }
  }
  std::stable_sort(plan.places.begin(), plan.places.end(),
                   [&](Index a, Index b) { return pattern[a].output < pattern[b].output; });
  plan.entries.starts.assign(outputs + 1, 0);
  for (const Index k : plan.places) {
    plan.entries.columns.push_back(static_cast<Index>(pattern[k].input));
    ++plan.entries.starts[pattern[k].output + 1];
  }
  std::partial_sum(plan.entries.starts.begin(), plan.entries.starts.end(),
                   plan.entries.starts.begin());
}

/// Curtis, Powell and Reid's grouping: each input joins the first group that has none of its
/// outputs.
void group_inputs(JacobianPlan& plan, Index inputs) {
  std::vector<std::vector<Index>> outputs_of(inputs);
  for (Index output = 0; !plan.dense && output < plan.entries.rows(); ++output) {
    for (Index k = plan.entries.begin(output); k < plan.entries.end(output); ++k) {
      outputs_of[plan.entries.columns[k]].push_back(output);
    }
  }
  std::vector<std::vector<Index>> groups;
  std::vector<Index> closed_to(inputs + 1, -1);
  plan.group_of.assign(inputs, -1);
  for (const Index input : plan.varying) {
    if (!plan.dense && outputs_of[input].empty()) {
      continue;
    }
    for (const Index output : outputs_of[input]) {
      for (Index k = plan.entries.begin(output); k < plan.entries.end(output); ++k) {
        if (const Index other = plan.group_of[plan.entries.columns[k]]; other >= 0) {
          closed_to[other] = input;
        }
      }
    }
    Index group = plan.dense ? count_of(groups) : 0;
    while (closed_to[group] == input) {
      ++group;
    }
    groups.resize(std::max(count_of(groups), group + 1));
    groups[group].push_back(input);
    plan.group_of[input] = group;
  }
  for (const auto& group : groups) {
    plan.groups.columns.insert(plan.groups.columns.end(), group.begin(), group.end());
    plan.groups.end_row();
  }
}

JacobianPlan plan_jacobian(const ComponentType& type, const std::vector<bool>& varies,
                           bool may_be_partial) {
  using Method = JacobianPlan::Method;
  const Component& component = type.prototype;
  JacobianPlan plan;
  for (Index input = 0; input < count_of(varies); ++input) {
    if (varies[input]) {
      plan.varying.push_back(input);
    }
  }
  const std::int64_t columns = count_of(plan.varying);
  plan.partial =
      may_be_partial && component.transposed_product &&
      (std::min<std::int64_t>(columns, type.outputs) > most_products ||
       columns * type.outputs > (type.states ? most_projected_entries : most_formed_entries));
  if (columns == 0 || (plan.partial && !component.jacobian)) {
    plan.entries.starts.assign(type.outputs + 1, 0);
    return plan;
  }
  // Beside a transposed product, the user's entries need not be all there are.
  const bool given = component.jacobian && (plan.partial || !component.transposed_product);
  if (component.pattern.empty() || (component.jacobian && !given)) {
    add_dense_entries(plan, type.outputs, count_of(varies), given);
  } else {
    add_sparse_entries(plan, type.outputs, varies, component.pattern);
  }
  if (given || type.states) {
    plan.method = given ? Method::given : Method::projection;
    return plan;
  }
  group_inputs(plan, count_of(varies));
  if (component.transposed_product && (!component.product || type.outputs < plan.groups.rows())) {
    plan.method = Method::transposed_products;
  } else {
    plan.method = component.product ? Method::products : Method::differences;
  }
  return plan;
}

}  // namespace

ComponentPlan plan_component(const ComponentType& type, const Source& source, Index copies,
                             const Pattern& inputs, bool may_be_partial) {
  ComponentPlan result;
  std::map<std::vector<bool>, Index> known;
  std::vector<bool> varies;
  std::int64_t entries = 0;
  for (Index copy = 0; copy < copies; ++copy) {
    varies.clear();
    for (Index input = source.shares(copy); input < source.shares(copy + 1); ++input) {
      varies.push_back(inputs.end(input) > inputs.begin(input));
    }
    const auto [found, is_new] = known.try_emplace(varies, count_of(result.plans));
    if (is_new) {
      result.plans.push_back(plan_jacobian(type, varies, may_be_partial));
    }
    result.plan_of_copy.push_back(found->second);
    entries = within(derivative_limit, entries + result.plans[found->second].entries.entries());
  }
  return result;
}

}  // namespace corbel::detail::engine
