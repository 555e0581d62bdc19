import { useState, type ReactNode } from 'react'
import type { Chart } from '../../../src/schema/declarations/define-panel.js'
import type { Table } from '../../../src/schema/declarations/report.js'
import { t } from '../base/translate.js'
import { Button } from '../components/button.js'
import { ReportTable } from '../components/report.js'
import { BarChart, groupName } from './bar-chart.js'
import './chart.css'

/** One chart at a time, as bars or as a table of the exact values. */
export function Charts({ charts }: { charts: Chart[] }): ReactNode {
  const [chosen, choose] = useState<string>()
  const [isTable, setTable] = useState(false)
  const chart = charts.find(({ label }) => label === chosen) ?? charts[0]
  if (!chart) return null
  return (
    <>
      <div className="chart-controls">
        <ul className="legend" hidden={isTable}>
          {chart.series.map((name, index) => (
            <li key={index} data-series={index % 4}>
              {name}
            </li>
          ))}
        </ul>
        <div className="buttons">
          {charts.length > 1 &&
            charts.map(({ label }) => (
              <Button
                key={label}
                kind="quiet"
                aria-pressed={label === chart.label}
                onClick={() => choose(label)}
              >
                {label}
              </Button>
            ))}
          <Button onClick={() => setTable(!isTable)}>
            {isTable ? t('Show as chart') : t('Show as table')}
          </Button>
        </div>
      </div>
      {isTable ? <ReportTable table={tableOf(chart)} /> : <BarChart chart={chart} />}
    </>
  )
}

function tableOf({ axis, series, groups }: Chart): Table {
  return {
    columns: [axis, ...series],
    rows: groups.map(({ name, bars }) => [groupName(name, 'long'), ...bars]),
  }
}
