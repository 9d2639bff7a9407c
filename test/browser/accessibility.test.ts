import axe from 'axe-core';
import { expect, onTestFinished, test } from 'vitest';
import { cosmosChain } from '../support/cosmos.js';
import { describeWith } from '../support/needs.js';
import { createStage } from '../support/stage.js';
import { inBothThemes, visitEveryScreen } from './screens.js';

describeWith(['chrome'], 'accessibility', () => {
  test('axe finds nothing serious on any screen, in either theme', async () => {
    const findings = [];
    let screens = 0;
    await visitEveryScreen(async (name, page) => {
      screens++;
      await page.evaluate(axe.source);
      await inBothThemes(page, async (theme) => {
        const { violations } = await page.evaluate(() => window.axe.run({ resultTypes: ['violations'] }));
        for (const { id, impact, nodes } of violations)
          if (['serious', 'critical'].includes(impact)) findings.push(`${name}, ${theme}: ${id} at ${nodes[0].html}`);
      });
    });
    expect(findings).toEqual([]);
    expect(screens).toBeGreaterThan(20);
  });

  test('a chain is added by keyboard alone', async () => {
    const stage = createStage();
    onTestFinished(stage.close);
    const net = await stage.operate(...Array(3).fill(cosmosChain()));
    const session = await stage.install('chrome', [net.preset()]);
    const page = await session.find('ui/welcome.html');
    async function tabTo(selector) {
      await page.waitForSelector(selector);
      await page.bringToFront();
      for (let presses = 0; presses < 6 && !(await page.$(`${selector}:focus`)); presses++)
        await page.keyboard.press('Tab');
      await page.keyboard.press('Enter');
    }
    await tabTo('[data-preset]');
    await tabTo('#trust:enabled');
    await expect.poll(async () => (await session.background('settings')).chains).toHaveLength(1);
  });
});
