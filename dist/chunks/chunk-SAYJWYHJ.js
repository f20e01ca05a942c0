import { createRequire as __requireFrom } from 'node:module'; const require = __requireFrom(import.meta.url);
var runnableIdOf=ref=>ref.test_id??ref.test_group_id??ref.test_suite_id??"",byCreation=(a,b)=>Date.parse(a.created_at)-Date.parse(b.created_at),byUpdate=(a,b)=>Date.parse(a.updated_at)-Date.parse(b.updated_at);export{runnableIdOf,byCreation,byUpdate};
