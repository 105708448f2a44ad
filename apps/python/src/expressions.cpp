#include "bindings.hpp"
#include "corbel/expression.hpp"

namespace corbel::python {

void bind_expressions(nb::module_& module) {
  const nb::class_<Expression> opaque(module, "Expression");
  nb::class_<Relation>(module, "Relation")
      .def("relative_to", &Relation::relative_to)
      .def("relative_to_slopes", &Relation::relative_to_slopes);

  module.def("number", [](double value) { return Expression(value); })
      .def("numbers", [](const ArrayIn& values) { return Expression(to_vector(values)); })
      .def("formula", formula)
      .def("relation", relation)
      .def("concat", concat)
      .def("take", take)
      .def("entry", entry)
      .def("previous", previous)
      .def("next", next)
      .def("if_else", if_else);

  using Operand = const Expression&;
  using Extreme = Expression (*)(const std::vector<Expression>&);
  using Curve = Expression (*)(Operand, Operand, Operand);
  using Surface = Expression (*)(Operand, Operand, Operand, Operand, Operand);
  module.def("min", Extreme{min})
      .def("max", Extreme{max})
      .def("interpolate", Curve{interpolate})
      .def("interpolate", Surface{interpolate})
      .def("spline", Curve{spline})
      .def("spline", Surface{spline});

  // The operators have the names of NumPy's functions.
  using Unary = Expression (*)(const Expression&);
  for (const auto& [name, function] : std::initializer_list<std::pair<const char*, Unary>>{
           {"negative", operator-}, {"sqrt", sqrt}, {"exp", exp}, {"log", log},
           {"log10", log10}, {"sin", sin}, {"cos", cos}, {"tan", tan}, {"arcsin", asin},
           {"arccos", acos}, {"arctan", atan}, {"tanh", tanh}, {"absolute", abs}, {"sum", sum}}) {
    module.def(name, function);
  }
  using Binary = Expression (*)(const Expression&, const Expression&);
  module.def("add", Binary{operator+ })
      .def("subtract", Binary{operator- })
      .def("multiply", Binary{operator* })
      .def("divide", Binary{operator/ })
      .def("minimum", Binary{min})
      .def("maximum", Binary{max})
      .def("power", Binary{pow});

  using Comparison = Relation (*)(const Expression&, const Expression&);
  using Chain = Relation (*)(const Relation&, const Expression&);
  module.def("less", Comparison{operator< })
      .def("greater", Comparison{operator> })
      .def("equal", Comparison{operator== })
      .def("less_equal", Comparison{operator<= })
      .def("greater_equal", Comparison{operator>= })
      .def("chain", Chain{operator<= });
}

}  // namespace corbel::python
