/* A table in GitHub's Markdown. Text is escaped, so that it renders as itself. */
#ifndef DY_IO_MARKDOWN_MARKDOWN_H
#define DY_IO_MARKDOWN_MARKDOWN_H

#include "core/io/format.h"

dy_writer dy_write_markdown;

#endif
