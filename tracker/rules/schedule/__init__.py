"""When each task is due. `tasks.deadlines_of` gives all the deadlines of a bearing."""
