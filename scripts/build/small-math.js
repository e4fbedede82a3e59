// A compiler transform. It selects the standard library's exp, log and pow that need no tables,
// since those would add 8 KB to the gzipped bundle. The option shrinkLevel would do the same, but
// it also stops the inlining that the kernels rely on.
export default class SmallMath {
  afterParse() {
    this.program.options.shrinkLevelHint = 1;
  }
}
