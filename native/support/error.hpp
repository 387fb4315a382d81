// The one exception that the core throws, beside std::bad_alloc.
#pragma once

#include <exception>
#include <string>
#include <utility>

namespace ocpc {

/// `code` is a FaultCode or a NoticeCode of src/plan/outcome.ts.
struct Finding {
  std::string code;
  std::string detail;
  int origin = -1;
};

class Fault : public std::exception {
 public:
  Fault(std::string code, std::string detail, int origin = -1) : finding_{std::move(code), std::move(detail), origin} {}
  [[nodiscard]] const char* what() const noexcept override { return finding_.detail.c_str(); }
  [[nodiscard]] const Finding& finding() const noexcept { return finding_; }

 private:
  Finding finding_;
};

}  // namespace ocpc
