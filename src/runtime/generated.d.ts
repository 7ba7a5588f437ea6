// The module that build/tasks.js makes from the calls of `defineTask` in the source.
declare module 'generated:tasks' {
  export const TASK_MODULES: import('./task.js').TaskModules;
}
