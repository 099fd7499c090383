// Float32 arithmetic. The check rules bound the messages, so nothing needs saturating here.
#pragma once

struct Arithmetic {
  static Lane difference(Lane app, Lane r) { return app - r; }
  static Lane sum(Lane q, Lane r) { return q + r; }
  static Lane saturate(Lane total) { return total; }
  static Lane stored(Lane r, Lane, Lane) { return r; }
};
