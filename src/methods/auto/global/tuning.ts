export const G: Record<string, number> = ((
  globalThis as unknown as { G?: Record<string, number> }
).G ??= {});
