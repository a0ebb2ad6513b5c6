#pragma once

#include <Eigen/Core>

#include "rwne/support/matrix.h"

namespace rwne {

using EigenRows = Eigen::Matrix<float, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;

inline Eigen::Map<const EigenRows> as_eigen(ConstRows rows) {
  return {rows.data, static_cast<Eigen::Index>(rows.rows), static_cast<Eigen::Index>(rows.columns)};
}
inline Eigen::Map<EigenRows> as_eigen(Rows rows) {
  return {rows.data, static_cast<Eigen::Index>(rows.rows), static_cast<Eigen::Index>(rows.columns)};
}

}  // namespace rwne
