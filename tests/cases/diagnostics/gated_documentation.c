// flags: -Wdocumentation
/**
 * @param[in] count how many
 * @param sise how large // warning: documented_parameter_is_absent
 * @param ... the rest
 * @return nothing // warning: documented_result_is_void
 */
void fill(int count, int size, ...);

/// \param text what to read
/// \param length how much // warning: documented_parameter_is_absent
/// \returns a count
int read_text(const char *text) { return *text; }

/* @param absent this is no documentation */
void plain(void);

/** Shows how to write one: @code @param name meaning @endcode */
void quoted(void);

/** @param number for the pointer's own type
 *  @return a pointer */
void *pointer(int number);
