import { defineSkill } from 'marsupial-robotics';

export const announce = defineSkill({ name: 'announce', summary: 'Stands for a skill of a lab.', async run() {} });
