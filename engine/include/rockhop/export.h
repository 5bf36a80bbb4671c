#ifndef ROCKHOP_EXPORT_H_
#define ROCKHOP_EXPORT_H_

/* Marks the public API. The shared library hides every other symbol. */
#define ROCKHOP_EXPORT __attribute__((visibility("default")))

#endif /* ROCKHOP_EXPORT_H_ */
