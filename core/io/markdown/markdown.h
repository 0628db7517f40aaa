/* A table in GitHub's Markdown. Text is escaped, so that it renders as itself. */
#ifndef DY_IO_MARKDOWN_MARKDOWN_H
#define DY_IO_MARKDOWN_MARKDOWN_H

#include "core/io/format.h"

dy_writer dy_write_markdown;

dy_document_writer dy_write_markdown_document;

bool dy_append_markdown(dy_context *cx, dy_buffer *out, dy_text text);

#endif
