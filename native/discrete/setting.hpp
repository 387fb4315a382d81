// All that the values of a plan stand on, on one mesh: its data, its parts and its points, with a key for each value.
// What has been built from values is kept under their keys, so a later plan rebuilds only what it changes.
#pragma once

#include "fem/assembly.hpp"
#include "linalg/sparse_solver.hpp"
#include "support/fingerprint.hpp"

namespace ocpc {

class Setting {
 public:
  struct Response {
    Vector state;
    /// The relative error that rounding left beyond what was asked, or 0.
    double shortfall = 0;
  };

  Setting(const Mesh& given, bool connected) : mesh(given), knownConnected(connected), assembler(given) {}

  /// The plan must outlive its use here. Responses and known numbers are left to the caller.
  void update(const AssemblyPlan& plan, SolveData data);
  /// The same on the mesh that `finer` is nested in, with responses and known numbers too.
  void inherit(const Setting& finer);

  [[nodiscard]] const AssemblyPlan& plan() const { return *plan_; }
  /// It has no fields yet.
  [[nodiscard]] Environment environment() const;
  [[nodiscard]] bool awaitsInputs() const;
  [[nodiscard]] const Selection& part(int index) const { return *parts_[index]; }
  [[nodiscard]] const Fingerprint& partKey(int index) const { return parts_[index].key(); }
  [[nodiscard]] const Cached<Mask>& fixed() const { return fixed_; }
  [[nodiscard]] const Conductance& conductance();
  [[nodiscard]] Grid& grid();
  [[nodiscard]] const std::shared_ptr<const NodalMatrix>& massMatrix();

  [[nodiscard]] Fingerprint keyOf(int value);
  /// Of where a form is taken.
  [[nodiscard]] Fingerprint keyOfSites(const Form& form) const;
  [[nodiscard]] bool usesUnknown(int value) const { return (uses_[value] & kUnknown) != 0; }
  [[nodiscard]] bool usesTime(int value) const { return (uses_[value] & kTime) != 0; }
  /// Whether what is built from a value must be built again each time.
  [[nodiscard]] bool varies(int value) const { return usesUnknown(value) || (usesTime(value) && !keepsHistory); }

  template <class T, class Build>
  void refresh(const char* name, Cached<T>& piece, const Fingerprint& key, const Build& build) {
    if (piece.update(key, build)) noteRebuilt(name);
  }
  void noteRebuilt(const char* name);

  /// The parts, the boundary without a condition, and notices of these.
  void describe(AssemblyReport& report) const;
  /// What was rebuilt, and where samples were needed that do not reach.
  void finishReport(AssemblyReport& report) const;

  const Mesh& mesh;
  const bool knownConnected;
  /// The memory that one factorisation may take.
  double factorBytes = HUGE_VAL;
  /// Whether the memory has room for matrices and vectors at every instant.
  bool keepsHistory = true;
  Assembler assembler;
  std::vector<Cached<Response>> responses;
  /// One for each scalar of the plan. Only the known ones are set.
  std::vector<double> knownNumbers;

 private:
  static constexpr std::uint8_t kUnknown = 1, kTime = 2;

  void begin(const AssemblyPlan& plan);
  void takeData(SolveData data);
  void updateParts();
  [[nodiscard]] Fingerprint keyOfLeaf(const Instruction& instruction) const;

  const AssemblyPlan* plan_ = nullptr;
  /// Where the tables, the curves and the points' data are kept, if not here.
  const Setting* finest_ = this;
  std::vector<std::optional<Fingerprint>> valueKeys_;
  std::vector<std::uint8_t> uses_;
  std::vector<std::string> rebuilt_;

  std::vector<Cached<Vector>> inputs_;
  std::vector<Cached<std::unique_ptr<Table>>> tables_;
  std::vector<CurveData> curves_;
  std::vector<PointData> pointData_;
  std::vector<Fingerprint> curveKeys_, pointKeys_;
  Fingerprint placesKey_;
  std::vector<PointSet> points_;
  std::vector<Cached<Selection>> parts_;
  Cached<Mask> fixed_;
  std::optional<Conductance> conductance_;
  Vector ownVolume_;
  std::optional<Grid> grid_;
  std::shared_ptr<const NodalMatrix> massMatrix_;

 public:
  /// Last, since what it keeps may refer to the grid.
  Memo memo;
};

}  // namespace ocpc
