/** The operating system's name for what went wrong, such as `ENOENT`. */
export const systemCodeOf = (error: unknown): unknown =>
  error instanceof Error && 'code' in error ? error.code : undefined;
