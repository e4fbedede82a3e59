// The report's page/ folder with uPlot, as text. `npm run build:report` writes the module.
export const script: string;
/** As a content security policy names it. */
export const scriptHash: string;
export const style: string;
