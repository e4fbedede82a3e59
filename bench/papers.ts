// Usage: npm run bench -- papers NAME. Each script in papers/ measures one paper's published figures.
import { dispatch } from './support/dispatch.js';

await dispatch(new URL('papers/', import.meta.url), 'npm run bench -- papers');
