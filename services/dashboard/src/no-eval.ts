import { config } from "zod";

// As each schema is made, zod tries `new Function`, which the page's security policy reports.
config({ jitless: true });
